// Graphs as GFA text, a line at a time or whole.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/graph_file.hpp"

namespace h1fmt::gfa {

/// Appends lines to a string, without their line ends. See GraphText for what a tail is.
class LineWriter {
 public:
  /// The graph must outlive the writer.
  explicit LineWriter(const Graph& graph);

  /// A node without a sequence gets `*`, and only the tail can give its length.
  /// If it `is_blank`, it gets nothing in place of `*`.
  void segment(std::string& out, uint32_t node, std::string_view tail, bool is_blank = false) const;
  void link(std::string& out, Edge edge, std::string_view tail = "\t0M") const;
  /// A P or W line. A P line needs a tail, such as "\t*".
  void path(std::string& out, const PathInfo& info, std::span<const Step> steps,
            std::string_view tail, std::span<const GraphText::Jump> jumps = {}) const;
  /// The steps alone: `>1<2` for a walk, else `1+,2-`.
  void steps(std::string& out, std::span<const Step> steps, bool is_walk) const;
  /// The same with jumps, for steps that are those of a path from `first_step` on.
  void steps(std::string& out, std::span<const Step> steps, bool is_walk,
             std::span<const GraphText::Jump> jumps, uint64_t first_step) const;

 private:
  /// A name of up to 15 bytes, which one move copies.
  struct ShortName {
    char bytes[15];
    uint8_t size;
  };
  char* put_name(char* at, uint32_t node) const;

  const Graph& graph_;
  std::vector<ShortName> short_names_;
  size_t longest_name_ = 0;
};

/// What a P or W line has before its steps, and after them.
void append_path_start(std::string& out, const PathInfo& info);
void append_path_tail(std::string& out, std::string_view tail, uint64_t steps);

/// Writes the lines of `text`, which must be complete, and checks its hash if it has one. Paths
/// beyond those that it lists come last, with plain tails.
void write_gfa(Sink& out, const Graph& graph, const GraphText& text, const PathSource& paths);
/// The whole of a file's stored graph.
void write_gfa(Sink& out, GraphReader& reader);
/// Checks the text hash, and writes nothing.
void check_text(GraphReader& reader);

}  // namespace h1fmt::gfa
