// The rules that tie a record's rows to one another.
#pragma once

#include "h1fmt/record.hpp"

namespace h1fmt {

/// Why these rows cannot be the calls of one record, or null. They must all have one width.
const char* find_contradiction(const Genotypes& genotypes);

}  // namespace h1fmt
