// Reads GFA 1.0 to 1.2 and rGFA, in one pass and keeping every byte.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gfa/slabs.hpp"
#include "h1fmt/graph.hpp"

namespace h1fmt::gfa {

struct Document {
  Graph graph;  ///< Its edges are the L lines, as they are spelled.
  GraphText text;
  std::vector<PathInfo> path_infos;
  /// Owns the steps, which wait in a temporary file once they are many.
  PathSource paths;
};

/// If it has slabs, the text was long. All lines but the paths' are then in them, not in memory.
struct Streamed {
  Document document;
  std::optional<Slabs> slabs;
};

/// Fills a buffer with the next bytes of the text, and returns how many; 0 at the end.
using ReadBytes = std::function<size_t(char* buffer, size_t capacity)>;

/// Errors name `source`, the line and the cause.
Streamed stream(const ReadBytes& read, const std::string& source);
Document parse(const ReadBytes& read, const std::string& source);
Document parse(std::string_view text, const std::string& source);

}  // namespace h1fmt::gfa
