// Converting and merging from graph to graph.
#pragma once

#include <string>
#include <vector>

#include "graph/graph_files.hpp"
#include "matrix/conversion.hpp"

namespace h1fmt::io {

/// Applies the conversion's selections, all but its regions, and writes GFA or .h2p.
void convert_graph(LoadedGraph graph, const Conversion& conversion, Workers& workers);
/// The same with the regions, for a file of which it loads no more than it must.
void convert_graph(const File& file, const Conversion& conversion, Workers& workers);

/// Adds the paths of the other files to `merged`, whose profile and codebooks are kept unless the
/// conversion names a profile.
void merge_graphs(LoadedGraph merged, const std::vector<std::string>& others,
                  const Conversion& conversion, Workers& workers);

}  // namespace h1fmt::io
