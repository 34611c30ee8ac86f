// From a graph that has its own paths to the matrix of its bubbles.
#pragma once

#include "graph/graph_files.hpp"
#include "h1fmt/io/bubble_choice.hpp"

namespace h1fmt::io {

/// A temporary matrix.
MatrixReader matrix_of(const LoadedGraph& graph, const BubbleChoice& choice, Workers& workers);

/// Cuts the graph and its paths to the regions.
void select_regions(LoadedGraph& graph, const RegionChoice& regions, const BubbleChoice& choice);

}  // namespace h1fmt::io
