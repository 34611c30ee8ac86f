// Some records and samples of a matrix, as one value that every kind of reader takes.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "h1fmt/query.hpp"

#pragma GCC visibility push(default)

namespace h1fmt {

/// A bound on the count, or the frequency, of some of a record's alleles. It includes its value.
struct CountBound {
  enum Of { kNonReference, kFirstAlt, kMinor, kMajor, kNonMajor };
  double value = 0;
  Of of = kNonReference;
};

/// Conditions on whole records, with the meanings that `bcftools view` gives them.
struct SiteConditions {
  /// Of snps, mnps, indels, other, bnd, ref and overlap: some ALT allele is one of `types`, and
  /// none is one of `excluded_types`.
  std::vector<std::string> types, excluded_types;
  /// REF counts as one.
  std::optional<uint64_t> min_alleles, max_alleles;
  /// Counted among the samples chosen. Without such a choice, INFO's AC and AN are believed if it
  /// has both.
  std::optional<CountBound> min_count, max_count, min_frequency, max_frequency;
  /// POS lies in one of these, or with `excludes_targets` in none.
  RegionSet targets;
  bool excludes_targets = false;
  /// FILTER has one of these, which may be `.`.
  std::vector<std::string> filters;
};

/// Safe to use from several threads.
class Selection {
 public:
  /// Everything.
  Selection() = default;
  /// The records that overlap `regions` and meet `sites`; these `samples` in this order, or all.
  explicit Selection(RegionSet regions, std::optional<std::vector<uint32_t>> samples = {},
                     SiteConditions sites = {});

  const RegionSet& regions() const { return regions_; }
  const std::optional<std::vector<uint32_t>>& samples() const { return samples_; }

  /// Whether the block has to be opened.
  bool may_have_records(const BlockSummary& block) const;
  /// Those of the block that are chosen, in order.
  std::vector<uint32_t> records(Block& block) const;
  /// The same for all blocks.
  void for_each_record(const MatrixReader& reader,
                       const std::function<void(Block&, size_t record)>& visit) const;

 private:
  /// Whether it meets all conditions but those on counts.
  bool has_site(Block& block, size_t record) const;

  RegionSet regions_;
  std::optional<std::vector<uint32_t>> samples_;
  SiteConditions sites_;
  unsigned types_ = 0, excluded_types_ = 0;
};

}  // namespace h1fmt

#pragma GCC visibility pop
