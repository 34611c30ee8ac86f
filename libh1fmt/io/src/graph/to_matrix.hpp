// From a graph that has its own paths to the matrix of its bubbles.
#pragma once

#include "gfa/reference.hpp"
#include "graph/graph_files.hpp"
#include "h1fmt/io/bubble_choice.hpp"

namespace h1fmt::io {

/// A temporary matrix.
MatrixReader matrix_of(const LoadedGraph& graph, const BubbleChoice& choice, Workers& workers);

/// Notes and warns of what the matrix does not say.
void tell_of_bubbles(const std::string& file, const gfa::Anchored& anchored,
                     const BubbleReport& report);

}  // namespace h1fmt::io
