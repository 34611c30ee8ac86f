// Loading, cutting down and saving a graph that has its own paths: a GFA, or an .h2p made from one.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gfa/parser.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "h1fmt/io/file.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

struct Conversion;

/// A whole graph, with its paths still in their file.
struct LoadedGraph : gfa::Document {
  std::string name;
  /// Null for a GFA.
  std::shared_ptr<GraphReader> reader;
  /// Only `stream_graph` sets it. See gfa::Streamed.
  std::optional<gfa::Slabs> slabs;
};

/// From a GFA or an .h2p.
LoadedGraph load_graph(const File& file);
/// As `load_graph`, but a long GFA stays in temporary files. It is fit only to be saved as .h2p.
LoadedGraph stream_graph(const File& file);

/// A graph for queries: in chunks if it is stored so, or is a large GFA, and else whole.
struct OpenGraph {
  std::optional<LoadedGraph> whole;
  std::optional<ChunkReader> chunks;
  std::string name;
};
OpenGraph open_graph(const File& file, Workers& workers);

/// Keeps the paths whose flag is set.
void select_paths(LoadedGraph& graph, const std::vector<bool>& kept);

/// A whole file. `chunk_nodes` is as in ConvertOptions. A graph that is written whole is gathered.
GraphSummary write_h2p(Sink& out, LoadedGraph& graph, const GraphOptions& options,
                       std::optional<uint64_t> chunk_nodes, Workers& workers);
/// To the conversion's output. With its `verify`, the file is checked before it gets its name.
GraphSummary save_h2p(LoadedGraph& graph, const Conversion& conversion, const GraphOptions& options,
                      Workers& workers);
/// The same for any writer of a whole file, which is handed the sink.
void save_h2p(const Conversion& conversion, const std::function<void(Sink&)>& write);
void save_gfa(const LoadedGraph& graph, const Conversion& conversion, Workers& workers);
void save_text(const Conversion& conversion, Workers& workers,
               const std::function<void(Sink&)>& write);

}  // namespace h1fmt::io
