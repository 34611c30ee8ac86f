// What `info` and `stats` say of a graph.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "h1/options/graph.hpp"

namespace h1 {

/// Counts by name, in the order in which to show them.
std::vector<std::pair<std::string, uint64_t>> graph_counts(h1fmt::GraphReader& reader);

struct GraphStatsOptions {
  MarkovFlags markov;
  uint64_t min_events = 10;
  bool contexts = false;

  void declare(std::vector<Option>& options);
};

/// The paper's table for `paths`, which need not be stored in the file.
void print_graph_stats(h1fmt::GraphReader& reader, const h1fmt::PathSource& paths,
                       const GraphStatsOptions& options, bool as_json, h1fmt::Sink& out);

}  // namespace h1
