// GTXT: all that a GFA says beyond its nodes, edges and paths (spec/gfa.md, "Layout").
#include "paths/text_section.hpp"

#include <array>

#include "base/bytes.hpp"
#include "paths/sections.hpp"
#include "paths/tails.hpp"

namespace h1fmt {
namespace {

std::vector<Edge> decode_links(std::string_view bytes, uint64_t count, const EdgeMap& edges,
                               const Limits& limits) {
  const Table table = Table::decode(bytes, count, limits);
  const Column* column = count == 0 ? nullptr : &table.full_column("arc", false);
  std::vector<Edge> links(count);
  LinkGuess guess(edges);
  for (size_t i = 0; i < count; ++i) {
    const uint64_t arc = guess.arc() + unzigzag(column->integer(i));
    if (arc >= edges.arcs().size()) corrupt("gfa-links", "an L line names no edge");
    const auto [to, id] = edges.arcs()[arc];
    const Edge edge = edges.edges()[id];
    links[i] = edge.to == to ? edge : edge.reversed();
    guess.note(links[i].from, arc);
  }
  for (uint32_t id = 0; id < edges.edges().size(); ++id) {
    if (guess.has_line(id) != edges.is_linked(id)) {
      corrupt("gfa-links", "the L lines are not those of the linked edges");
    }
  }
  return links;
}

StringList decode_node_tails(std::string_view bytes, const Topology& topology,
                             const std::function<std::vector<uint64_t>()>& count_visits,
                             const Limits& limits) {
  const Graph& graph = topology.graph;
  std::vector<uint64_t> visits;
  uint64_t offset = 0;
  const auto expand = [&](std::string& out, size_t node, uint64_t code) {
    uint64_t value = graph.lengths[node];
    if (code >= kOffset) {
      value = offset + unzigzag(code - kOffset);
      offset = value + graph.lengths[node];
    } else if (code != kLength) {
      if (visits.empty()) visits = count_visits();
      value = visits[node] * (code == kVisitedBases ? value : 1);
    }
    append_number(out, value);
  };
  return decode_tails(bytes, graph.node_count() - topology.guests, limits, expand);
}

void read_jumps(ByteReader& in, std::span<const PathInfo> paths, GraphText& text) {
  text.jumps.resize(in.count());
  for (size_t i = 0; i < text.jumps.size(); ++i) {
    const GraphText::Jump jump{in.varint(), in.varint()};
    if (jump.path >= paths.size() || paths[jump.path].is_walk || jump.step == 0 ||
        jump.step >= paths[jump.path].steps || (i > 0 && text.jumps[i - 1] >= jump)) {
      corrupt("gfa-lines", "a jump is out of order, or not between two steps of a P line");
    }
    text.jumps[i] = jump;
  }
}

void check_runs(const GraphText& text, const Topology& topology) {
  const std::array<uint64_t, 4> expected = {text.other_lines.size(),
                                            topology.graph.node_count() - topology.guests,
                                            text.links.size(), text.path_tails.size()};
  uint64_t left = expected[0] + expected[1] + expected[2] + expected[3];
  for (const LineRun& run : text.runs) {
    if (run.count > left) corrupt("gfa-lines", "the runs hold more lines than there are");
    left -= run.count;
  }
  std::array<uint64_t, 4> lines{};
  text.for_each_line([&](LineRun::Kind kind, bool) {
    const uint64_t node = lines[LineRun::kSegment];
    const std::vector<uint64_t>& ends = topology.sequence_ends;
    if (kind == LineRun::kBlankSegment) {
      if (node < ends.size() && ends[node] != (node == 0 ? 0 : ends[node - 1])) {
        corrupt("gfa-lines", "a blank segment has a sequence");
      }
      kind = LineRun::kSegment;
    }
    ++lines[kind];
  });
  if (lines != expected) corrupt("gfa-lines", "the runs do not hold each line once");
}

}  // namespace

GraphText parse_text(std::string_view payload, const Topology& topology,
                     std::span<const PathInfo> paths,
                     const std::function<std::vector<uint64_t>()>& visits, const Limits& limits) {
  ByteReader in(payload);
  GraphText text;
  const uint8_t flags = in.byte();
  if (flags >= 2 * kCarriageReturns) corrupt("gfa-lines", "a reserved flag is set");
  text.byte_order_mark = (flags & kByteOrderMark) != 0;
  text.final_newline = (flags & kNoFinalNewline) == 0;
  text.carriage_returns = (flags & kCarriageReturns) != 0;
  if ((flags & kHash) != 0) text.hash = in.fixed(8);
  text.runs.resize(in.count());
  for (LineRun& run : text.runs) {
    const uint8_t kind = in.byte();
    run = {static_cast<LineRun::Kind>(kind & ~kCrlf), (kind & kCrlf) != 0, in.varint()};
    if (run.kind > LineRun::kBlankSegment) corrupt("gfa-lines", "a run is of no known kind");
  }
  read_jumps(in, paths, text);
  const uint64_t links = in.varint();
  text.links = decode_links(in.string(), links, topology.edges, limits);
  const std::string_view node_tails = in.string();
  if (visits) text.node_tails = decode_node_tails(node_tails, topology, visits, limits);
  if ((flags & kSharedLinkTails) != 0) {
    const StringList shared = decode_tails(in.string(), topology.graph.edges.size(), limits);
    std::vector<uint32_t> rows = first_spellings(text.links, topology.edges);
    for (uint32_t i = 0, next = 0; i < rows.size(); ++i) {
      rows[i] = rows[i] == i ? next++ : rows[rows[i]];
      text.link_tails.add(shared[rows[i]]);
      within_limit((text.link_tails.text.size() + 3) / 4, limits.section_bytes,
                   "groups of 4 bytes of tags");
    }
  } else {
    text.link_tails = decode_tails(in.string(), links, limits);
  }
  text.path_tails = decode_tails(in.string(), paths.size(), limits);
  const uint64_t other_lines = in.varint();
  text.other_lines = decode_tails(in.string(), other_lines, limits);
  in.expect_end();
  check_runs(text, topology);
  return text;
}

}  // namespace h1fmt
