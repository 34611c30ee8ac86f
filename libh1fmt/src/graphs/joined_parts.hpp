// All the parts of a file as one graph in memory, for GraphReader: spec/duality.md, "Parts".
#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "h1fmt/graph_file.hpp"
#include "paths/sections.hpp"

namespace h1fmt {

class JoinedParts {
 public:
  /// Reads the nodes, with their sequences, and the edges of all the parts into `whole`.
  JoinedParts(const Container& file, Topology& whole);

  /// Whether every part stores its paths. If not, there are none to read.
  bool stores_paths() const { return stores_paths_; }
  /// The backbones of all parts, and then the walks.
  const std::vector<PathInfo>& paths() const { return paths_; }
  /// Valid until the next call.
  std::span<const Step> steps(uint32_t path);
  /// The paths that the part with this node finds, given how far its steps are from the whole's.
  std::vector<uint32_t> ask(uint32_t node, const std::function<Row(GraphReader&, Step)>& find);
  /// Those of the first part.
  std::optional<MarkovOptions> markov_options();
  void validate() const;

 private:
  struct Part {
    GraphReader reader;
    uint32_t first_node;
    std::vector<uint32_t> path_numbers;  ///< In the whole.
  };

  std::vector<Part> parts_;
  bool stores_paths_ = true;
  std::vector<PathInfo> paths_;
  /// By path: its part, and its number there.
  std::vector<std::pair<uint32_t, uint32_t>> places_;
  std::vector<Step> steps_;
};

}  // namespace h1fmt
