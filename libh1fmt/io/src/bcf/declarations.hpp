// Adds to a header what BCF needs declared and VCF does not.
#pragma once

#include "bcf/bcf_header.hpp"
#include "matrix/records.hpp"

namespace h1fmt::io::bcf {

/// The source's header, with a line for each of `source.keys()` that it lacks; the other keys keep
/// their numbers. It plays the source only if a key that VCF reserves for numbers is among them.
Header complete_header(const RecordSource& source);

}  // namespace h1fmt::io::bcf
