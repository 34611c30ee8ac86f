// Loading, cutting down and saving a graph that has its own paths: a GFA, or an .h2p made from one.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "gfa/parser.hpp"
#include "h1fmt/graph_file.hpp"
#include "h1fmt/io/file.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

/// A whole graph, with its paths still in their file.
struct LoadedGraph : gfa::Document {
  std::string name;
  /// Null for a GFA.
  std::shared_ptr<GraphReader> reader;
};

/// From a GFA or an .h2p.
LoadedGraph load_graph(const File& file);

/// Keeps the paths whose flag is set.
void select_paths(LoadedGraph& graph, const std::vector<bool>& kept);

/// With `verify`, the file is read back and checked before it gets its name.
GraphSummary save_h2p(const LoadedGraph& graph, const std::string& path,
                      const GraphOptions& options, bool verify = false);
void save_gfa(const LoadedGraph& graph, const std::string& path, bool compress, Workers& workers);
void save_text(const std::string& path, bool compress, Workers& workers,
               const std::function<void(Sink&)>& write);

}  // namespace h1fmt::io
