// PIDX, the inverted index: for each edge, a row of the paths in one batch that cross it
// (spec/paths.md, "PIDX").
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "h1fmt/container.hpp"
#include "h1fmt/graph.hpp"

namespace h1fmt {

/// Sees an edge and its paths, ascending and numbered within their batch.
using IndexVisitor = std::function<void(uint32_t edge, std::span<const uint32_t> paths)>;

class PathIndexBuilder {
 public:
  explicit PathIndexBuilder(const EdgeMap& edges) : edges_(edges), rows_(edges.edges().size()) {}

  void add(std::span<const Step> path);
  /// The section for the paths added since the last call.
  Section finish_batch(uint64_t batch);
  /// Throws unless `payload` says the same as that section would.
  void check_batch(uint64_t batch, std::string_view payload);

 private:
  void clear();

  const EdgeMap& edges_;
  std::vector<std::vector<uint32_t>> rows_;
  std::vector<uint32_t> crossed_;
  uint32_t paths_ = 0;
};

/// Shows `visit` the rows of the `wanted` edges, which ascend; all the rows if it is null.
void read_path_index(std::string_view payload, uint64_t batch, uint32_t paths, uint64_t edges,
                     const std::vector<uint32_t>* wanted, const IndexVisitor& visit);

}  // namespace h1fmt
