// Writes a graph as chunks, in memory that does not grow with the graph.
#pragma once

#include "graph/chunks/chunk_plan.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

/// Of the document only the paths count, with their text, and the text's flags and hash.
GraphSummary write_chunks(ContainerWriter& out, const gfa::Document& document,
                          const gfa::Slabs& slabs, const ChunkPlan& plan, NodeLengths& lengths,
                          const GraphOptions& options, Workers& workers);

}  // namespace h1fmt::io
