// What one pass over the paths learns.
#pragma once

#include <cstdint>
#include <vector>

#include "h1fmt/graph.hpp"

namespace h1fmt {

/// The first-order transition counts of a set of paths.
struct Census {
  Census(const Graph& graph, const PathSource& source);

  /// How often each node is visited.
  std::vector<uint64_t> visits() const;

  EdgeMap edges;  ///< With the unlinked edges that the paths cross.
  std::vector<PathInfo> paths;
  std::vector<uint64_t> crossings;      ///< By arc.
  std::vector<uint32_t> starts, stops;  ///< By step.
  uint64_t empty_paths = 0;
};

}  // namespace h1fmt
