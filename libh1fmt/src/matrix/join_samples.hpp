// One record from the records of several cohorts, with the meaning that bcftools merge has.
#pragma once

#include <span>
#include <vector>

#include "h1fmt/record.hpp"
#include "matrix/merge_alleles.hpp"
#include "matrix/merge_values.hpp"

namespace h1fmt {

/// What all the records of a merge have in common.
struct JoinRules {
  /// By cohort.
  std::vector<size_t> sample_counts;
  KeyNumbers numbers;
  bool missing_to_ref = false;
};

/// ALT alleles, IDs, filters and FORMAT keys are united, QUAL is the highest, DP and DP4 are
/// summed, AC and AN are counted anew, and any other INFO key has its first value, for each allele
/// if it goes by allele. `parts` has at most one record of a cohort, in the order of the cohorts.
Record join_record(std::span<const CohortRecord* const> parts, const JoinRules& rules);

}  // namespace h1fmt
