// A graph in parts, each of which has the sections of a whole one: spec/duality.md, "Parts".
#pragma once

#include <vector>

#include "h1fmt/container.hpp"
#include "h1fmt/graph.hpp"

namespace h1fmt {

inline constexpr const char* kPartSection = "PART";

struct GraphPart {
  /// Its PART among the file's sections. A file without any is its own part, and has null.
  const SectionEntry* marker;
  Container sections;
};

bool has_parts(const Container& file);
std::vector<GraphPart> graph_parts(const Container& file);

/// Adds nodes and edges after those that `whole` has.
void append_graph(Graph& whole, Graph part, const Limits& limits);

}  // namespace h1fmt
