// The graph sections of spec/paths.md and spec/gfa.md: for each, a writer and a parser.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/container.hpp"
#include "h1fmt/graph.hpp"
#include "h1fmt/row.hpp"
#include "tables/table.hpp"

namespace h1fmt {

inline constexpr const char* kGraphSection = "GRPH";
inline constexpr const char* kSequenceSection = "GSEQ";
inline constexpr const char* kTextSection = "GTXT";
inline constexpr const char* kPathListSection = "PLST";
inline constexpr const char* kCodebookSection = "BOOK";
inline constexpr const char* kBatchSection = "PATH";
inline constexpr const char* kPathIndexSection = "PIDX";

/// Steps and arcs, of which there are two for each node and edge, then fit 32 bits with room left.
inline constexpr uint64_t kMaxNodes = uint64_t{1} << 30;

/// A decoded step, and what the haplotype codec remembers of it.
inline constexpr uint64_t kStepBytes = 16;

/// How a table with a row for each node or edge is coded. Modelling so many rows would take longer
/// than all the rest of reading a compact file.
constexpr Profile bulk_profile(Profile profile) {
  return profile == Profile::kArchive ? Profile::kArchive : Profile::kDirect;
}

struct Topology {
  Graph graph;  ///< Without sequences.
  EdgeMap edges;
  /// Where each node's sequence ends among all the bases.
  std::vector<uint64_t> sequence_ends;
  /// In a chunk: the last nodes, which have no S lines.
  uint32_t guests = 0;

  uint64_t bases() const { return sequence_ends.empty() ? 0 : sequence_ends.back(); }
};
/// The low three bits of a row of edges move their start on; this value makes a longer move.
inline constexpr uint64_t kLongMove = 7;
/// The ways in and out of each node, which say much about its length: each up to 3, in two bits.
Field degrees(const EdgeMap& edges);
Section pack_topology(const Graph& graph, const EdgeMap& edges, Profile profile);
Topology parse_topology(std::string_view payload, const Limits& limits);

/// A piece of the nodes' sequences, laid end to end.
struct SequencePiece {
  uint64_t first, length;
  std::string_view coded;
};
Section pack_sequence_piece(uint64_t first, std::string_view bases, Profile profile);
SequencePiece parse_sequence_piece(std::string_view payload, uint64_t all_bases,
                                   const Limits& limits);
/// Decodes the piece that goes on from `bases`.
void append_sequence_piece(std::string_view payload, uint64_t all_bases, const Limits& limits,
                           std::string& bases);

enum class PathCodec : uint8_t { kMarkovHuffman = 0, kHaplotype = 1 };

struct PathList {
  PathCodec codec = PathCodec::kHaplotype;
  std::vector<PathInfo> paths;
  /// The first path of each batch, and then the number of paths.
  std::vector<uint32_t> bounds = {0};

  size_t batches() const { return bounds.size() - 1; }
  std::span<const PathInfo> batch(size_t number) const {
    return std::span(paths).subspan(bounds[number], bounds[number + 1] - bounds[number]);
  }
  uint64_t batch_steps(size_t number) const;
};
/// The table of PLST, which CPTH has too.
std::string encode_path_table(std::span<const PathInfo> paths, Profile profile);
std::vector<PathInfo> decode_path_table(std::string_view bytes, uint64_t rows,
                                        const Limits& limits);
Section pack_path_list(const PathList& list, Profile profile);
PathList parse_path_list(std::string_view payload, const Limits& limits);

/// `visits` is by node. The parser asks for it only if a tag is derived from it, and leaves the
/// node tails out if it is null.
Section pack_text(const GraphText& text, const Graph& graph, const EdgeMap& edges,
                  const std::vector<uint64_t>& visits, Profile profile);
GraphText parse_text(std::string_view payload, const Topology& topology,
                     std::span<const PathInfo> paths,
                     const std::function<std::vector<uint64_t>()>& visits, const Limits& limits);
/// For nodes, in ascending order, that lose their sequences. The text's hash goes too.
void add_length_tags(GraphText& text, const Graph& graph, const std::vector<uint32_t>& nodes);

/// The value of a decimal number below 10^18, spelled without a sign or leading zeros.
std::optional<uint64_t> plain_number(std::string_view text);
void append_number(std::string& out, uint64_t value);

}  // namespace h1fmt
