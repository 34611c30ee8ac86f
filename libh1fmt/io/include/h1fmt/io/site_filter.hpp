// Conditions on whole records, with the meanings that `bcftools view` gives them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "h1fmt/io/selection.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

/// A bound on the count, or the frequency, of some of a record's alleles. It includes its value.
struct CountBound {
  enum Of { kNonReference, kFirstAlt, kMinor, kMajor, kNonMajor };

  double value = 0;
  Of of = kNonReference;
};

struct SiteFilter {
  /// Of snps, mnps, indels, other, bnd, ref and overlap: some ALT allele is one of `types`, and
  /// none is one of `excluded_types`.
  std::vector<std::string> types, excluded_types;
  /// REF counts as one.
  std::optional<uint64_t> min_alleles, max_alleles;
  /// Counted among the samples chosen. Without such a choice, INFO's AC and AN are believed if it
  /// has both. Records then get the counts in INFO, unless `keeps_counts` is set.
  std::optional<CountBound> min_count, max_count, min_frequency, max_frequency;
  /// POS lies in one of these, or with `excludes_targets` in none.
  RegionChoice targets;
  bool excludes_targets = false;
  /// FILTER has one of these, which may be `.`.
  std::vector<std::string> filters;

  bool uses_counts() const { return min_count || max_count || min_frequency || max_frequency; }
  bool is_set() const {
    return !types.empty() || !excluded_types.empty() || min_alleles || max_alleles ||
           uses_counts() || targets.is_set() || !filters.empty();
  }
};

}  // namespace h1fmt::io
#pragma GCC visibility pop
