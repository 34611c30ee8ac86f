// How the segments of a path meet: end to end, overlapping, or across a jump.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "h1fmt/graph.hpp"

namespace h1fmt::gfa {

/// A jump whose distance is not given.
inline constexpr int64_t kUnknownGap = INT64_MAX;

class Joins {
 public:
  /// The arguments must outlive this. The text needs no node tails.
  Joins(const Graph& graph, const EdgeMap& edges, const GraphText& text);

  /// For each step, the bases between it and the step before; negative where they overlap. A P
  /// line's own overlaps count before those of the L and J lines, and `*` on a link counts as none.
  std::vector<int64_t> gaps(uint32_t path, std::span<const Step> steps) const;

 private:
  int64_t jump_distance(Edge jump) const;

  const Graph& graph_;
  const EdgeMap& edges_;
  const GraphText& text_;
  std::vector<int64_t> by_arc_;
};

}  // namespace h1fmt::gfa
