// The paths of a graph that has its own, as tables and as FASTA.
#pragma once

#include <string>

#include "h1fmt/io/haplotypes.hpp"

namespace h1fmt::io {

/// The steps of the paths that a name matches, or their sequences.
void print_graph_paths(const File& file, const std::string& name, const PathRequest& request,
                       bool fasta, Sink& out);
/// All the paths, or those through the segment `through`.
void list_graph_paths(const File& file, const std::string& through, const PathRequest& request,
                      Sink& out);

}  // namespace h1fmt::io
