// Conditions on whole records, with the meanings that `bcftools view` gives them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "h1fmt/io/selection.hpp"
#include "h1fmt/selection.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

using h1fmt::CountBound;

/// `SiteConditions`, with the targets as users name them.
struct SiteFilter {
  std::vector<std::string> types, excluded_types;
  std::optional<uint64_t> min_alleles, max_alleles;
  /// Records that are written then get the counts in INFO, unless `keeps_counts` is set.
  std::optional<CountBound> min_count, max_count, min_frequency, max_frequency;
  RegionChoice targets;
  bool excludes_targets = false;
  std::vector<std::string> filters;

  bool uses_counts() const { return min_count || max_count || min_frequency || max_frequency; }
  bool is_set() const {
    return !types.empty() || !excluded_types.empty() || min_alleles || max_alleles ||
           uses_counts() || targets.is_set() || !filters.empty();
  }
};

/// All that chooses records and samples, as users name it.
struct SelectionChoice {
  RegionChoice regions;
  SampleChoice samples;
  SiteFilter sites;

  bool is_set() const { return regions.is_set() || samples.is_set() || sites.is_set(); }
  /// Reads the lists, each once, and refuses the names that the matrix lacks.
  Selection resolve(const MatrixReader& reader, const Context& context = current_context()) const;
};

}  // namespace h1fmt::io
#pragma GCC visibility pop
