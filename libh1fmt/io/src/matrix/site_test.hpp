// Judges records by a SiteFilter.
#pragma once

#include <span>

#include "h1fmt/io/site_filter.hpp"

namespace h1fmt::io {

/// Safe to use from several threads.
class SiteTest {
 public:
  /// With `subsets`, the counts are left to `accepts_calls`.
  SiteTest(const SiteFilter& filter, const MatrixReader& reader, bool subsets);

  /// Where records that pass can lie; everything if the filter does not confine them.
  RegionSet scope() const { return filter_.excludes_targets ? RegionSet() : targets_; }
  /// Decodes no row. Where it counts the calls, `counted_info` gets the INFO that states them.
  bool accepts(Block& block, size_t record, std::string& counted_info) const;
  /// For a record that has only the samples chosen.
  bool accepts_calls(const Record& record) const;

 private:
  bool accepts_alleles(Block& block, size_t record) const;
  /// By allele, REF first.
  bool accepts_counts(std::span<const int64_t> counts) const;

  SiteFilter filter_;
  RegionSet targets_;
  unsigned types_, excluded_types_;
  bool subsets_;
};

/// Adds the header lines for AC and AN, where it lacks them.
void declare_counts(MatrixHeader& header);

}  // namespace h1fmt::io
