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

/// The low three bits of a row move the start of the edges on; this value makes a longer move.
constexpr uint64_t kLongMove = 7;
/// No sum of lengths within it can overflow.
constexpr uint64_t kMaxBases = uint64_t{1} << 62;

/// The ways in and out of each node, which say much about its length: each up to 3, in two bits.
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

/// One more than the first name if the names count up from it, else 0.
uint64_t numbering(const StringList& names) {
  const auto first = names.empty() ? std::nullopt : plain_number(names[0]);
  if (!first) return 0;
  for (size_t node = 0; node < names.size(); ++node) {
    if (plain_number(names[node]) != *first + node) return 0;
  }
  return *first + 1;
}

void put_edges(std::string& out, const EdgeMap& edges, Profile profile) {
  Table table;
  const uint32_t column = table.add_integer_column("edge");
  const auto add_row = [&](uint64_t high, uint64_t move) {
    table.put(column, high << 3 | move);
    table.end_row();
  };
  std::string unlinked;
  Step from = 0;
  for (uint32_t id = 0, linked_run = 0; id < edges.edges().size(); ++id) {
    const Edge edge = edges.edges()[id];
    if (edge.from - from >= kLongMove)
      add_row(edge.from - std::exchange(from, edge.from), kLongMove);
    add_row(edge.to - (edge.from & ~1U), edge.from - from);
    from = edge.from;
    if (edges.is_linked(id)) {
      ++linked_run;
    } else {
      put_varint(unlinked, std::exchange(linked_run, 0));
    }
  }
  put_varint(out, table.rows());
  put_string(out, table.encode(profile));
  put_string(out, unlinked);
}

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

Section pack_topology(const Graph& graph, const EdgeMap& edges, Profile profile) {
  profile = bulk_profile(profile);
  std::string out;
  const uint64_t first_name = numbering(graph.names);
  put_varint(out, within_limit(graph.node_count(), kMaxNodes, "nodes"));
  put_varint(out, first_name);
  put_edges(out, edges, profile);

  Table table;
  const uint32_t name = first_name == 0 ? table.add_text_column("name") : 0;
  const uint32_t bases = table.add_integer_column("bases");
  const uint32_t length = table.add_integer_column("length");
  for (uint32_t node = 0; node < graph.node_count(); ++node) {
    if (first_name == 0) table.put(name, graph.names[node]);
    table.put(bases, uint64_t{graph.sequence(node).size()});
    table.put(length, graph.sequence(node).empty() ? graph.lengths[node] + 1 : uint64_t{0});
    table.end_row();
  }
  const Field known = degrees(edges);
  out += table.encode(profile, TableContext().add(known));
  return Section::pack(kGraphSection, std::move(out), table_codec(profile));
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

Section pack_sequence_piece(uint64_t first, std::string_view bases, Profile profile) {
  std::string out;
  put_varint(out, first);
  put_varint(out, bases.size());
  if (!is_mostly_dna(bases)) {
    out += encode_dna(bases, DnaMethod::kPlain);
    return Section::pack(kSequenceSection, std::move(out), text_codec(profile));
  }
  out += encode_dna(bases, profile == Profile::kArchive ? DnaMethod::kModel : DnaMethod::kCopies);
  return Section::pack(kSequenceSection, std::move(out));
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
