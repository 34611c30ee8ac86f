// A record of one cohort, on its way to being joined with those of others.
#pragma once

#include <string>
#include <string_view>

#include "h1fmt/record.hpp"

namespace h1fmt {

struct CohortRecord {
  size_t cohort = 0;
  std::string_view file;
  Record record;
};

/// CHROM:POS:REF:ALT, with the INFO that tells events apart. Of a long allele it shows the part
/// where it first differs from `other`'s.
std::string name_beside(const Record& record, const Record& other);

}  // namespace h1fmt
