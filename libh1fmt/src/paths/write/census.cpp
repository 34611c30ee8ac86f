#include "paths/write/census.hpp"

#include <map>

#include "h1fmt/error.hpp"

namespace h1fmt {

Census::Census(const Graph& graph, const PathSource& source)
    : edges(graph.node_count(), graph.edges),
      crossings(edges.arcs().size()),
      starts(size_t{2} * graph.node_count()),
      stops(starts.size()) {
  if (!source) return;
  std::map<Edge, uint64_t> strays;
  source([&](const PathInfo& info, std::span<const Step> steps) {
    paths.push_back(info);
    paths.back().steps = steps.size();
    for (const Step step : steps) {
      if (step >= starts.size()) misuse("path " + info.label() + " leaves the graph's nodes");
    }
    if (steps.empty()) {
      ++empty_paths;
      return;
    }
    ++starts[steps.front()];
    ++stops[steps.back()];
    for (size_t i = 1; i < steps.size(); ++i) {
      const uint32_t arc = edges.find_arc(steps[i - 1], steps[i]);
      ++(arc == EdgeMap::kNoArc ? strays[{steps[i - 1], steps[i]}] : crossings[arc]);
    }
  });
  if (strays.empty()) return;

  std::vector<Edge> unlinked;
  unlinked.reserve(strays.size());
  for (const auto& [edge, count] : strays) unlinked.push_back(edge);
  EdgeMap wider(graph.node_count(), edges.edges(), std::move(unlinked));
  std::vector<uint64_t> counts(wider.arcs().size());
  for (const auto& [edge, count] : strays) counts[wider.find_arc(edge.from, edge.to)] = count;
  for (Step from = 0; from < starts.size(); ++from) {
    for (uint32_t arc = edges.first_arc(from); arc < edges.first_arc(from + 1); ++arc) {
      counts[wider.find_arc(from, edges.arcs()[arc].to)] = crossings[arc];
    }
  }
  edges = std::move(wider);
  crossings = std::move(counts);
}

std::vector<uint64_t> Census::visits() const {
  std::vector<uint64_t> counts(edges.node_count());
  for (Step step = 0; step < starts.size(); ++step) counts[node_of(step)] += starts[step];
  for (size_t arc = 0; arc < crossings.size(); ++arc) {
    counts[node_of(edges.arcs()[arc].to)] += crossings[arc];
  }
  return counts;
}

}  // namespace h1fmt
