// A .csi (CSIv1 in hts-specs) that knows only where runs of records start.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "bcf/typed_values.hpp"

namespace h1fmt::io::bcf {

/// Bin 0 has one chunk for its whole contig. The other bins have none, and only say from where
/// that chunk is worth reading.
class SlotIndex {
 public:
  explicit SlotIndex(size_t contigs) : contigs_(contigs) {}

  /// In file order, for runs that are sorted. `start` and `stop` are offsets of BGZF blocks, and
  /// `reach` is the last position that the run's records cover.
  void add(size_t contig, uint64_t start, uint64_t stop, uint64_t records, uint64_t reach);
  std::string bytes() const;

 private:
  struct Run {
    uint64_t start;
    /// Of this run and all before it.
    uint64_t reach;
  };
  struct Contig {
    std::vector<Run> runs;
    uint64_t stop = 0, records = 0;
  };

  static void put_bins(Buffer& out, const Contig& contig);

  std::vector<Contig> contigs_;
};

}  // namespace h1fmt::io::bcf
