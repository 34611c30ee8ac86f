// GRPH, the nodes and the edge map, and GSEQ, their sequences (spec/paths.md).
#include <algorithm>
#include <charconv>
#include <utility>

#include "base/bytes.hpp"
#include "paths/sections.hpp"
#include "sequences/dna.hpp"
#include "tables/table.hpp"

namespace h1fmt {
namespace {

/// No sum of lengths within it can overflow.
constexpr uint64_t kMaxBases = uint64_t{1} << 62;

void read_edges(ByteReader& in, uint32_t nodes, const Limits& limits, Topology& topology) {
  const uint64_t rows = in.varint();
  const Table table = Table::decode(in.string(), rows, limits);
  std::vector<Edge> edges;
  edges.reserve(rows);
  const Column* column = rows == 0 ? nullptr : &table.full_column("edge", false);
  for (uint64_t row = 0, from = 0; row < rows; ++row) {
    const uint64_t high = column->integer(row) >> 3, move = column->integer(row) & 7;
    from += move == kLongMove ? high : move;
    const uint64_t to = move == kLongMove ? from : (from & ~uint64_t{1}) + high;
    if (to >= 2 * uint64_t{nodes})
      corrupt("edge-map", "an edge ends at a node that does not exist");
    if (move == kLongMove) continue;
    const Edge edge{static_cast<Step>(from), static_cast<Step>(to)};
    if (edge != edge.canonical() || (!edges.empty() && edges.back() >= edge)) {
      corrupt("edge-map", "the edges are not canonical and ascending");
    }
    edges.push_back(edge);
  }
  within_limit(edges.size(), std::min(limits.nodes, kMaxNodes), "edges");

  std::vector<Edge>& linked = topology.graph.edges;
  std::vector<Edge> unlinked;
  auto next = edges.begin();
  for (ByteReader runs(in.string()); !runs.at_end();) {
    const uint64_t run = runs.varint();
    if (run >= static_cast<uint64_t>(edges.end() - next)) {
      corrupt("edge-map", "an edge that does not exist is marked as unlinked");
    }
    const auto run_end = next + static_cast<ptrdiff_t>(run);
    linked.insert(linked.end(), next, run_end);
    unlinked.push_back(*run_end);
    next = run_end + 1;
  }
  linked.insert(linked.end(), next, edges.end());
  topology.edges = EdgeMap(nodes, unlinked.empty() ? std::move(edges) : linked, unlinked);
}

}  // namespace

std::optional<uint64_t> plain_number(std::string_view text) {
  if (text.empty() || text.size() > 18 || (text[0] == '0' && text.size() > 1)) return std::nullopt;
  uint64_t value = 0;
  for (const char digit : text) {
    if (digit < '0' || digit > '9') return std::nullopt;
    value = 10 * value + (digit - '0');
  }
  return value;
}

void append_number(std::string& out, uint64_t value) {
  char digits[20];
  out.append(digits, std::to_chars(digits, digits + sizeof digits, value).ptr - digits);
}

Field degrees(const EdgeMap& edges) {
  Field field;
  field.rows.reserve(edges.node_count());
  field.values.reserve(edges.node_count());
  const auto ways = [&](Step step) {
    return std::min(edges.first_arc(step + 1) - edges.first_arc(step), 3U);
  };
  for (uint32_t node = 0; node < edges.node_count(); ++node) {
    field.add(node, 4 * ways(make_step(node)) + ways(make_step(node, true)));
  }
  return field;
}

Topology parse_topology(std::string_view payload, const Limits& limits) {
  ByteReader in(payload);
  const auto nodes = static_cast<uint32_t>(
      within_limit(in.varint(), std::min({limits.nodes, limits.table_values, kMaxNodes}), "nodes"));
  const uint64_t first_name = in.varint();
  Topology topology;
  read_edges(in, nodes, limits, topology);
  const Field known = degrees(topology.edges);
  const Table table = Table::decode(in.rest(), nodes, limits, TableContext().add(known));
  if (nodes == 0) return topology;

  Graph& graph = topology.graph;
  const Column* names = first_name == 0 ? &table.full_column("name", true) : nullptr;
  const Column& bases = table.full_column("bases", false);
  const Column& lengths = table.full_column("length", false);
  graph.names.ends.reserve(nodes);
  graph.lengths.reserve(nodes);
  topology.sequence_ends.reserve(nodes);
  for (uint32_t node = 0; node < nodes; ++node) {
    if (names != nullptr) {
      graph.names.add(names->string(node));
    } else {
      append_number(graph.names.text, first_name - 1 + node);
      graph.names.ends.push_back(graph.names.text.size());
    }
    const uint64_t stored = bases.integer(node);
    if (stored > kMaxBases - topology.bases()) corrupt("sequence-cover", "the nodes are too long");
    graph.lengths.push_back(stored > 0 ? stored : lengths.integer(node) - 1);
    topology.sequence_ends.push_back(topology.bases() + stored);
  }
  return topology;
}

SequencePiece parse_sequence_piece(std::string_view payload, uint64_t all_bases,
                                   const Limits& limits) {
  // A few bytes can make a whole piece, and a file can have any number of pieces.
  within_limit((all_bases + 15) / 16, limits.section_bytes, "groups of 16 bases in a graph");
  within_memory(all_bases, limits, "a graph's sequence");
  ByteReader in(payload);
  const uint64_t first = in.varint(), length = in.varint();
  if (length == 0 || length > kMaxDnaPiece || first > all_bases || length > all_bases - first) {
    corrupt("sequence-cover", "a piece of sequence is empty, too long, or outside the nodes");
  }
  return {first, length, in.rest()};
}

void append_sequence_piece(std::string_view payload, uint64_t all_bases, const Limits& limits,
                           std::string& bases) {
  const SequencePiece piece = parse_sequence_piece(payload, all_bases, limits);
  if (piece.first != bases.size()) corrupt("sequence-cover", "a piece is out of its place");
  decode_dna(piece.coded, piece.length, bases);
}

}  // namespace h1fmt
