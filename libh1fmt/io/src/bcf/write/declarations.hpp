// Makes a header hold for its records, as BCF needs and VCF does not.
#pragma once

#include <string>
#include <vector>

#include "bcf/bcf_header.hpp"
#include "matrix/records.hpp"

namespace h1fmt::io::bcf {

/// The source's header, with a line for each name that it lacks, and with each type wide enough
/// for its values. `notes` gets what was changed. Unless it `reads_all`, it goes by
/// `source.keys()`, and plays the source only if a key that VCF reserves for numbers is undeclared.
Header complete_header(const RecordSource& source, Workers& workers, bool reads_all,
                       std::vector<std::string>& notes);

}  // namespace h1fmt::io::bcf
