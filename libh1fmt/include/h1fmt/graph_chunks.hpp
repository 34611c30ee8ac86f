// A large graph as chunks of neighbouring nodes, each of which is read alone: spec/chunks.md.
// GraphReader reads such a file too, as one graph.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/graph_file.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

inline constexpr uint32_t kNoChunk = UINT32_MAX;

/// The sum of two lengths, of which either, and so the result, may be kUnknownLength.
constexpr uint64_t add_lengths(uint64_t a, uint64_t b) {
  return a + b < a ? kUnknownLength : a + b;
}

/// The steps that a path takes from entering a chunk, or a window, until it leaves.
struct PathPiece {
  uint32_t path = 0;
  /// The steps of the path before the piece, and the sum of their lengths.
  uint64_t first_step = 0, offset = 0;
  /// The chunks that the path comes from and goes on to, or kNoChunk at its ends.
  uint32_t before = kNoChunk, after = kNoChunk;
  std::vector<Step> steps;
};

/// Some of a graph's nodes with all that belongs to them. Steps count the nodes of `graph`.
struct GraphWindow {
  Graph graph;
  /// Each node's number in the whole graph.
  std::vector<uint32_t> numbers;
  /// The edges that paths cross within a chunk, though the graph lacks them.
  std::vector<Edge> unlinked;
  /// By path, and then by first step.
  std::vector<PathPiece> pieces;
  /// The nodes' S and L lines, and any other lines that stand with them. It has no path lines.
  GraphText text;
};

/// Its own nodes come first. The others are *guests*, which its edges lead to: they have only a
/// name. Both kinds ascend by number.
struct GraphChunk : GraphWindow {
  uint32_t number = 0;
  uint32_t own_nodes = 0;
  /// For each line of the text, its number among the lines of all chunks.
  std::vector<uint64_t> lines;
};

/// The lines that are in no chunk: headers, jumps and paths.
struct HeadText {
  /// With the flags and the hash of the whole text.
  GraphText text;
  /// For each line, how many of the chunks' lines come before it.
  std::vector<uint64_t> places;
  /// Whether `has_overlap` holds for any L line of the graph.
  bool overlaps = false;
};

/// Whether a tail's first field is a CIGAR, or a list of them, that is not all zeros.
bool has_overlap(std::string_view tail);
/// Whether a line is an H line.
bool is_header(std::string_view line);
/// Whether it is an H or J line, which no chunk may hold.
bool belongs_in_head(std::string_view line);
/// Joins each S line with the L lines after it, where they are the ones that start at it. A text
/// that has such runs already stays as it is.
void join_runs(GraphText& text);

/// The own nodes of distinct chunks in the graph's order, the edges and L lines among them, and
/// their pieces, joined where one follows another. With `head`, the text has its lines too.
GraphWindow join_chunks(std::span<const GraphChunk* const> chunks, const HeadText* head = nullptr);

/// What to decode of a chunk, beside its nodes and edges.
struct ChunkParts {
  bool sequences = true, text = true;
  /// Tags may be derived from the paths, which are then decoded for them.
  bool node_tails = true;
  /// Only the pieces of the paths from `first_path` up to `end_path` are given.
  uint32_t first_path = 0, end_path = UINT32_MAX;
};

/// What the index knows of a piece.
struct Stage {
  uint32_t chunk = 0;
  uint64_t bases = 0;  ///< The sum of its steps' lengths.
  bool operator==(const Stage&) const = default;
};

/// Opening reads the totals and the paths' names. Cheap to copy, and safe to use from several
/// threads. References last as long as any copy.
class ChunkReader {
 public:
  static bool is_in(const Container& file);
  explicit ChunkReader(Container file);

  const Container& container() const;
  uint32_t chunk_count() const;
  uint64_t node_count() const;
  uint64_t edge_count() const;
  /// The total length of the stored sequences.
  uint64_t bases() const;
  bool stores_paths() const;
  const std::vector<PathInfo>& paths() const;

  // Each of these reads the file anew.
  HeadText head() const;
  GraphChunk chunk(uint32_t number, const ChunkParts& parts = {}) const;
  /// The path's pieces, in its order.
  std::vector<Stage> route(uint32_t path) const;
  /// The routes of all paths in turn, in one pass over the index.
  void for_each_stage(const std::function<void(uint32_t path, Stage)>& visit) const;
  /// Those of the chunk in which the first path starts, if it is Markov–Huffman coded.
  std::optional<MarkovOptions> markov_options() const;

  /// The chunks that may have a node of this name: one, if the names count up along the graph.
  std::vector<uint32_t> chunks_naming(std::string_view name) const;
  /// The unlinked edges by which paths go from chunk to chunk, in the whole graph's numbers.
  const std::vector<Edge>& unlinked_borders() const;

  /// Decodes every section and checks each against the others. Throws at the first fault.
  void validate() const;

  struct [[gnu::visibility("hidden")]] State;

 private:
  std::shared_ptr<const State> state_;
};

/// Adds a chunked graph's sections to `out`, whose header has the minor version 1.
class ChunkWriter {
 public:
  struct [[gnu::visibility("hidden")]] Packed;

  /// `paths` have their numbers of steps. If it is null, the file stores no paths.
  ChunkWriter(ContainerWriter& out, uint32_t chunks, const std::vector<PathInfo>* paths,
              const HeadText& head, const GraphOptions& options);
  ~ChunkWriter();

  /// Each piece must be announced, path by path and in the path's order.
  void add_stage(uint32_t path, Stage stage);
  /// Does the coding, on any thread. The chunk's edges are its text's links.
  std::shared_ptr<const Packed> pack(GraphChunk chunk) const;
  /// In the order of their numbers.
  void add(const Packed& chunk);
  /// `borders` are the edges by which paths go from chunk to chunk, in the whole graph's numbers.
  GraphSummary finish(std::vector<Edge> borders);

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

/// What is whole of a damaged chunked graph.
struct ChunkSalvage {
  /// The chunks that the file had, if any is left to tell.
  uint32_t chunks = 0;
  std::optional<std::vector<PathInfo>> paths;
  std::optional<HeadText> head;
  std::optional<MarkovOptions> markov;
};

/// Whether any section of a chunked graph is whole.
bool has_chunks(const Salvage& salvage);
/// Hands `take` each whole chunk.
ChunkSalvage salvage_chunks(const Salvage& salvage, const std::function<void(GraphChunk)>& take,
                            const Limits& limits = {});

}  // namespace h1fmt
#pragma GCC visibility pop
