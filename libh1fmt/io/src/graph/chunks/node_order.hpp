// Puts neighbours together, for a graph whose S lines do not.
#pragma once

#include <cstdint>
#include <vector>

#include "gfa/slabs.hpp"

namespace h1fmt::io {

/// Each node once. Nodes on no path are kept in clusters of about `cluster` that links join.
std::vector<uint32_t> order_nodes(const PathSource& paths, const gfa::Slabs& slabs,
                                  uint64_t cluster);

}  // namespace h1fmt::io
