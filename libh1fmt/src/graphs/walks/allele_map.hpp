// Where a matrix's alleles go in its graph, and the section that records it.
#pragma once

#include "h1fmt/dual.hpp"

namespace h1fmt {

inline constexpr uint32_t kMaxCopies = 1000;

/// Cuts the backbones, and makes the nodes and the detours; no edges yet.
AlleleMap lay_out(const Cohort& cohort, const DualOptions& options, Graph& graph);

/// A walk takes its alleles in the order of their ranks, and each bars all ranks below its
/// `barrier`. At one cut, side nodes come first, then one insertion, then whatever replaces a
/// segment.
inline uint64_t rank(const Detour& detour) {
  const unsigned turn = detour.move == Move::kSide            ? 0
                        : detour.leaves() == detour.rejoins() ? 1
                                                              : 2;
  return uint64_t{3} * detour.leaves() + turn;
}
inline uint64_t barrier(const Detour& detour) {
  return uint64_t{3} * detour.rejoins() + (rank(detour) % 3 == 1 ? 2 : 0);
}

Section pack_map(const AlleleMap& map);
AlleleMap read_map(const Container& container, const Graph& graph);

}  // namespace h1fmt
