// The sections of spec/chunks.md: for each, a writer and a parser.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "h1fmt/graph_chunks.hpp"

namespace h1fmt {

inline constexpr const char* kChunkPathsSection = "CPTH";
inline constexpr const char* kHeadTextSection = "CTXT";
inline constexpr const char* kChunkIndexSection = "CIDX";
inline constexpr const char* kChunkSection = "CHNK";
inline constexpr const char* kChunkMapSection = "CMAP";

bool is_chunk_section(const SectionEntry& entry);

/// The payload of a section of a whole graph, inside another section: a `part` in the spec.
void put_inner(std::string& out, const Section& section);
class InnerSection {
 public:
  InnerSection() = default;
  explicit InnerSection(ByteReader& in);
  std::string unpack(const Limits& limits) const;
  uint64_t stored_size() const { return stored_.size(); }

 private:
  Codec codec_ = Codec::kStored;
  uint64_t raw_size_ = 0;
  std::string_view stored_;
};

/// A CHNK payload taken apart, with nothing decoded yet. It refers to the payload.
struct ChunkFrame {
  explicit ChunkFrame(std::string_view payload);

  uint64_t number, chunks, own_nodes;
  InnerSection numbers, topology;
  std::vector<InnerSection> sequences;
  uint64_t pieces;
  InnerSection piece_table;
  std::optional<InnerSection> codebooks;
  std::string_view steps;
  InnerSection lines, text;
};

/// The columns of a chunk's table of pieces.
inline constexpr std::array kPieceColumns = {"path", "step", "offset", "steps", "before", "after"};

/// The lines of a chunk that has so many nodes of its own.
inline uint64_t line_count(const GraphText& text, uint64_t nodes) {
  return nodes + text.links.size() + text.other_lines.size();
}

/// Leaves the chunk's edges and unlinked edges as a reader gets them.
Section pack_chunk(GraphChunk& chunk, uint32_t chunks, const GraphOptions& options);
/// The pieces are checked against `paths`, unless that is null.
GraphChunk parse_chunk(const ChunkFrame& frame, const ChunkParts& parts,
                       const std::vector<PathInfo>* paths, const Limits& limits);
std::optional<MarkovOptions> parse_markov_options(const ChunkFrame& frame, const Limits& limits);

Section pack_chunk_paths(std::span<const PathInfo> paths, Profile profile);
std::vector<PathInfo> parse_chunk_paths(std::string_view payload, const Limits& limits);

Section pack_head(const HeadText& head, Profile profile);
HeadText parse_head(std::string_view payload, std::span<const PathInfo> paths,
                    const Limits& limits);

Section pack_index_page(uint64_t page, std::span<const Stage> stages);
std::vector<Stage> parse_index_page(std::string_view payload, uint64_t page, uint64_t stages,
                                    uint32_t chunks);

/// Shorter names first, so that numbers come in their order, with or without a prefix.
constexpr bool name_is_less(std::string_view a, std::string_view b) {
  return a.size() != b.size() ? a.size() < b.size() : a < b;
}

struct ChunkMap {
  struct NameRange {
    std::string least, greatest;
    bool operator==(const NameRange&) const = default;
  };

  uint64_t nodes = 0, edges = 0, bases = 0;
  std::vector<NameRange> names;  ///< By chunk.
  uint64_t page_stages = 0;
  /// Where each path's stages begin in the index, and then their number.
  std::vector<uint64_t> first_stage = {0};
  std::vector<Edge> unlinked;
  bool operator==(const ChunkMap&) const = default;
};
Section pack_chunk_map(const ChunkMap& map);
ChunkMap parse_chunk_map(std::string_view payload, uint64_t paths, const Limits& limits);

/// A chunk's step in the whole graph's numbers.
inline Step whole_step(const GraphWindow& chunk, Step step) {
  return make_step(chunk.numbers[node_of(step)], is_reverse(step));
}
inline Edge whole_edge(const GraphWindow& chunk, Edge edge) {
  return Edge{whole_step(chunk, edge.from), whole_step(chunk, edge.to)}.canonical();
}

/// What CMAP must say of some chunks.
class ChunkTally {
 public:
  ChunkTally() = default;
  /// The chunk must have its sequences.
  explicit ChunkTally(const GraphChunk& chunk);
  void add(const ChunkTally& next);
  /// All but the index's fields. `borders` are the edges that paths take between chunks.
  ChunkMap finish(std::vector<Edge> borders);

 private:
  ChunkMap map_;
  /// The linked edges to guests, which two chunks may both hold.
  std::vector<Edge> shared_;
};

/// The bytes on disk of the paths' names, their index, and their pieces.
uint64_t chunked_path_bytes(const Container& file);

}  // namespace h1fmt
