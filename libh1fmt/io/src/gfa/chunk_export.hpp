// A chunked graph as GFA, in memory that does not grow with the graph.
#pragma once

#include <optional>
#include <vector>

#include "h1fmt/graph_chunks.hpp"
#include "streams/workers.hpp"

namespace h1fmt::gfa {

struct Omissions {
  /// A flag for each path that stays. Unset, all do.
  std::optional<std::vector<bool>> kept_paths;
  bool header = false, sequences = false;
};

/// Checks the text's hash, if nothing is left out.
void write_gfa(Sink& out, const ChunkReader& reader, io::Workers& workers,
               const Omissions& omissions = {});

}  // namespace h1fmt::gfa
