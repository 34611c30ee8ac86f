// Seeded graphs and paths for the graph tests.
#pragma once

#include <random>
#include <string>
#include <vector>

#include "h1fmt/graph_file.hpp"

using Paths = std::vector<std::vector<h1fmt::Step>>;

inline h1fmt::PathSource source_of(Paths paths) {
  return [paths = std::move(paths)](const h1fmt::PathVisitor& visit) {
    for (size_t i = 0; i < paths.size(); ++i) {
      visit({false, "p" + std::to_string(i)}, paths[i]);
    }
  };
}

/// Nodes 1, 2, 3 and so on, with the edges that the paths cross.
inline h1fmt::Graph graph_of(uint32_t nodes, const Paths& paths) {
  h1fmt::Graph graph;
  for (uint32_t node = 0; node < nodes; ++node) {
    graph.add_node(std::to_string(node + 1), std::string(1 + node % 5, "ACGT"[node % 4]));
  }
  for (const auto& path : paths) {
    for (size_t i = 1; i < path.size(); ++i) graph.edges.push_back({path[i - 1], path[i]});
  }
  return graph;
}

/// Mostly forwards, with loops, inversions, a hub at node 0, and paths of no or one step.
inline Paths random_paths(std::mt19937& random, uint32_t nodes, size_t count) {
  Paths paths(count);
  for (auto& path : paths) {
    h1fmt::Step step = random() % (2 * nodes);
    for (size_t left = random() % 4 == 0 ? random() % 2 : random() % 60; left > 0; --left) {
      path.push_back(step);
      const bool leaps = step < 2 || random() % 20 == 0;
      step = (leaps ? random() : step + 2 + 2 * (random() % 5 == 0)) % (2 * nodes);
    }
  }
  return paths;
}
