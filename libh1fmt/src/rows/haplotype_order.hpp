// The positional Burrows-Wheeler order: haplotypes sorted by the rows so far, the last row first.
// Relatives end up side by side, so the carriers of the next row come in a few runs.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "h1fmt/row.hpp"

namespace h1fmt {

/// Places `begin` to `end - 1` of the order.
struct Run {
  uint32_t begin, end;
};

/// A row is coded by its *minority*: its members, or the others if those are fewer.
constexpr bool is_inverted(uint64_t count, uint64_t width) { return 2 * count > width; }

class HaplotypeOrder {
 public:
  explicit HaplotypeOrder(uint32_t width);

  /// Where the row's minority stands.
  void find_runs(const Row& row, std::vector<Run>& runs);
  /// The row with `count` members whose minority stands at `runs`.
  void build_row(std::span<const Run> runs, uint32_t count, Row& row) const;
  /// Moves the haplotypes at `runs` to the end, keeping the order within both groups.
  void sort(std::span<const Run> runs);

 private:
  std::vector<uint32_t> haplotypes_;
  std::vector<uint32_t> moved_;
  /// The inverse of `haplotypes_`, which only the writer needs, and how much of it is current.
  std::vector<uint32_t> places_;
  uint32_t current_places_ = 0;
  std::vector<uint64_t> marks_;
};

/// The same order, of which only some samples' haplotypes are followed. A row then costs its runs
/// and those haplotypes, and not its width.
class PartialOrder {
 public:
  PartialOrder(uint32_t width, uint32_t ploidy, std::span<const uint32_t> samples);

  /// As `HaplotypeOrder`'s, without the haplotypes that are not followed.
  void build_row(std::span<const Run> runs, uint32_t count, Row& row) const;
  void sort(std::span<const Run> runs);

 private:
  struct Followed {
    uint32_t place, haplotype;
  };

  uint32_t width_;
  /// By place.
  std::vector<Followed> followed_, moved_;
};

}  // namespace h1fmt
