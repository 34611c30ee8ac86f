// The sites inside a bubble: stretches of its graph that can be entered and left only by two nodes.
#pragma once

#include <cstdint>
#include <vector>

#include "h1fmt/graph.hpp"

namespace h1fmt {

/// A walk goes through a site.
struct Pass {
  uint32_t first, last;  ///< The walk's steps on the two nodes that bound it.
  uint32_t end;          ///< The passes inside it follow it, up to this one.
  uint32_t site;         ///< A number that is the same for all walks.
  bool backwards;        ///< Which of the two nodes it enters by.
  bool is_through;       ///< It does not leave by the node that it entered by.
};

/// For each walk its passes, outer before inner and from left to right. The first stands for the
/// whole walk. The walks must all start with one step and end with one step, which may be
/// `ReferencePaths::kGap`. The sites are vg's snarls, in the graph that the walks make up.
std::vector<std::vector<Pass>> find_passes(const std::vector<std::vector<Step>>& walks);

}  // namespace h1fmt
