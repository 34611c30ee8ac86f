#include "graphs/joined_parts.hpp"

#include <algorithm>

#include "graphs/parts.hpp"

namespace h1fmt {

JoinedParts::JoinedParts(const Container& file, Topology& whole) {
  const Limits& limits = file.limits();
  std::vector<Edge> unlinked;
  for (const GraphPart& part : graph_parts(file)) {
    const uint32_t first_node = whole.graph.node_count();
    // The reader that is kept holds a part's nodes only once its paths are asked for.
    parts_.push_back({GraphReader(part.sections), first_node});
    GraphReader reader(part.sections);
    const uint64_t bases = whole.graph.sequences.text.size() + reader.bases();
    within_limit((bases + 15) / 16, limits.section_bytes, "groups of 16 bases in a graph");
    within_memory(bases, limits, "a graph's sequence");
    append_graph(whole.graph, reader.graph_with_sequences(), limits);
    const EdgeMap& edges = reader.edge_map();
    for (uint32_t id = 0; id < edges.edges().size(); ++id) {
      if (edges.is_linked(id)) continue;
      const auto [from, to] = edges.edges()[id];
      unlinked.push_back({from + make_step(first_node), to + make_step(first_node)});
    }
    stores_paths_ &= reader.stores_paths();
  }
  whole.edges = EdgeMap(whole.graph.node_count(), whole.graph.edges, std::move(unlinked));
  whole.sequence_ends = whole.graph.sequences.ends;
  if (!stores_paths_) return;

  for (const bool takes_backbones : {true, false}) {
    for (uint32_t number = 0; number < parts_.size(); ++number) {
      Part& part = parts_[number];
      const std::vector<PathInfo>& own = part.reader.paths();
      part.path_numbers.resize(own.size());
      for (uint32_t path = 0; path < own.size(); ++path) {
        if ((own[path].haplotype == "0") != takes_backbones) continue;
        part.path_numbers[path] = paths_.size();
        paths_.push_back(own[path]);
        places_.emplace_back(number, path);
      }
      within_limit(paths_.size(), limits.haplotypes, "paths");
    }
  }
}

std::span<const Step> JoinedParts::steps(uint32_t path) {
  Part& part = parts_[places_[path].first];
  steps_.clear();
  for (const Step step : part.reader.steps(places_[path].second)) {
    steps_.push_back(step + make_step(part.first_node));
  }
  return steps_;
}

std::vector<uint32_t> JoinedParts::ask(uint32_t node,
                                       const std::function<Row(GraphReader&, Step)>& find) {
  if (!stores_paths_) return {};
  Part& part = std::ranges::upper_bound(parts_, node, {}, &Part::first_node)[-1];
  std::vector<uint32_t> found;
  find(part.reader, make_step(part.first_node)).for_each([&](uint32_t path) {
    found.push_back(part.path_numbers[path]);
  });
  return found;
}

std::optional<MarkovOptions> JoinedParts::markov_options() {
  return stores_paths_ ? parts_[0].reader.markov_options() : std::nullopt;
}

void JoinedParts::validate() const {
  for (const Part& part : parts_) GraphReader(part.reader.container()).validate();
}

}  // namespace h1fmt
