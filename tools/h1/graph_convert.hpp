// `convert`, `view` and `merge` from graph to graph.
#pragma once

#include <string>
#include <vector>

#include "h1/conversion.hpp"
#include "h1/graph_commands.hpp"

namespace h1 {

/// Applies the conversion's selections, all but its regions, and writes GFA or .h2p.
void convert_graph(LoadedGraph graph, OutputFormat format, const Conversion& conversion,
                   const MarkovFlags& markov, Workers& workers);
/// The same for a stored graph, of which it loads no more than it must.
void convert_graph(const h1fmt::Container& file, OutputFormat format, const Conversion& conversion,
                   const MarkovFlags& markov, Workers& workers);

/// Adds the paths of the other files to `merged`, whose profile and codebooks are kept unless the
/// conversion names a profile.
void merge_graphs(LoadedGraph merged, const std::vector<std::string>& others, OutputFormat format,
                  const Conversion& conversion, Workers& workers);

}  // namespace h1
