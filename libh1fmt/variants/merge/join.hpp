// One record from the records of several cohorts, with the meaning that bcftools merge has.
#pragma once

#include <functional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/record.hpp"
#include "variants/merge/calls.hpp"
#include "variants/merge/cohort_record.hpp"
#include "variants/merge/values.hpp"

namespace h1fmt {

/// What all the records of a merge have in common.
struct JoinRules {
  /// By cohort.
  std::vector<size_t> sample_counts;
  const VcfHeader& header;
  bool missing_to_ref = false;
  std::function<void(const std::string&)> on_warning;
  mutable std::set<std::string> warned_of = {};

  /// Once for each `subject`.
  void warn(const std::string& subject, const Record& first, const std::string& what) const;
  /// For a list whose length does not fit its Number: text gets a warning, and numbers an error.
  void settle_misfit(const std::string& key, const CohortRecord& part, const Record& joined,
                     ByAllele by, std::string_view list) const;
};

/// ALT alleles, IDs, filters and FORMAT keys are united, QUAL is the highest, and INFO is as
/// `join_info` gives it. `parts` has at most one record of a cohort, in the order of the cohorts.
Record join_record(std::span<const CohortRecord* const> parts, const JoinRules& rules);

}  // namespace h1fmt
