// GTXT: all that a GFA says beyond its nodes, edges and paths (spec/gfa.md, "Layout").
#include <algorithm>
#include <array>
#include <utility>

#include "base/bytes.hpp"
#include "paths/sections.hpp"
#include "paths/tails.hpp"

namespace h1fmt {
namespace {

enum Flag : uint8_t {
  kByteOrderMark = 1,
  kNoFinalNewline = 2,
  kHash = 4,
  kSharedLinkTails = 8,
  kCarriageReturns = 16
};
/// Added to the kind of a run.
constexpr uint8_t kCrlf = 8;
/// How many arcs the guess at an L line may pass over, so that a hub cannot make it slow.
constexpr uint64_t kGuessedArcs = 16;

/// What an integer among a segment's tags stands for. From kOffset on, it is a signed distance
/// from where the last segment with such a tag ends.
enum Derived : uint64_t { kLength, kVisits, kVisitedBases, kOffset };

/// Expects the next L line at the first arc from the last line's start whose edge has no line yet.
class LinkGuess {
 public:
  explicit LinkGuess(const EdgeMap& edges) : edges_(edges), has_line_(edges.edges().size()) {}

  uint64_t arc() const {
    uint32_t arc = first_;
    const auto end = std::min<uint64_t>(edges_.arcs().size(), first_ + kGuessedArcs);
    while (arc < end && has_line_[edges_.arcs()[arc].edge] != 0) ++arc;
    return arc;
  }
  void note(Step from, uint32_t arc) {
    first_ = edges_.first_arc(from);
    has_line_[edges_.arcs()[arc].edge] = 1;
  }
  bool has_line(uint32_t edge) const { return has_line_[edge] != 0; }

 private:
  const EdgeMap& edges_;
  std::vector<uint8_t> has_line_;
  uint32_t first_ = 0;
};

/// For each link, the first link of the same edge.
std::vector<uint32_t> first_spellings(const std::vector<Edge>& links, const EdgeMap& edges) {
  std::vector<uint32_t> by_edge(edges.edges().size(), UINT32_MAX), first(links.size());
  for (uint32_t i = 0; i < links.size(); ++i) {
    uint32_t& earliest = by_edge[edges.arcs()[edges.find_arc(links[i].from, links[i].to)].edge];
    first[i] = earliest = std::min(earliest, i);
  }
  return first;
}

/// The tail of each edge's first line, if edges have several lines and they all agree.
std::optional<StringList> shared_link_tails(const GraphText& text, const EdgeMap& edges) {
  const std::vector<uint32_t> first = first_spellings(text.links, edges);
  StringList tails;
  for (uint32_t i = 0; i < first.size(); ++i) {
    if (text.link_tails[i] != text.link_tails[first[i]]) return std::nullopt;
    if (first[i] == i) tails.add(text.link_tails[i]);
  }
  if (tails.size() == first.size()) return std::nullopt;
  return tails;
}

std::string encode_links(const std::vector<Edge>& links, const EdgeMap& edges, Profile profile) {
  Table table;
  const uint32_t column = table.add_integer_column("arc");
  LinkGuess guess(edges);
  for (const Edge link : links) {
    const uint32_t arc = edges.find_arc(link.from, link.to);
    table.put(column, zigzag(arc - guess.arc()));
    table.end_row();
    guess.note(link.from, arc);
  }
  return table.encode(profile);
}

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

std::string encode_node_tails(const StringList& tails, const Graph& graph,
                              const std::vector<uint64_t>& visits, Profile profile) {
  // Deriving tags from the paths makes a reader decode them twice, so it must pay.
  size_t depths = 0;
  for (size_t node = 0; node < tails.size(); ++node) {
    const size_t tag = tails[node].find("\tDP:i:");
    if (tag == std::string_view::npos || visits[node] == 0) continue;
    const std::string_view rest = tails[node].substr(tag + 6);
    depths += plain_number(rest.substr(0, rest.find('\t'))) == visits[node];
  }
  const bool from_paths = 2 * depths > tails.size();
  uint64_t offset = 0;
  const auto abbreviate = [&](size_t node, std::string_view name,
                              std::string_view text) -> std::optional<uint64_t> {
    const auto value = plain_number(text);
    const uint64_t length = graph.lengths[node];
    if (!value) return std::nullopt;
    if (name == "\tLN:i:" && value == length) return kLength;
    if (name == "\tDP:i:" && from_paths && value == visits[node]) return kVisits;
    if (name == "\tRC:i:" && from_paths && value == visits[node] * length) return kVisitedBases;
    // Below that length no offset can make the code overflow.
    if (name != "\tSO:i:" || length >= uint64_t{1} << 60) return std::nullopt;
    return kOffset + zigzag(*value - std::exchange(offset, *value + length));
  };
  return encode_tails(tails, profile, abbreviate);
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

Section pack_text(const GraphText& text, const Graph& graph, const EdgeMap& edges,
                  const std::vector<uint64_t>& visits, Profile profile) {
  profile = bulk_profile(profile);
  const std::optional<StringList> shared = shared_link_tails(text, edges);
  std::string out;
  put_fixed(out,
            (text.byte_order_mark ? kByteOrderMark : 0) |
                (text.final_newline ? 0 : kNoFinalNewline) | (text.hash ? kHash : 0) |
                (shared ? kSharedLinkTails : 0) | (text.carriage_returns ? kCarriageReturns : 0),
            1);
  if (text.hash) put_fixed(out, *text.hash, 8);
  put_varint(out, text.runs.size());
  for (const LineRun& run : text.runs) {
    put_fixed(out, run.kind | (run.crlf ? kCrlf : 0), 1);
    put_varint(out, run.count);
  }
  put_varint(out, text.jumps.size());
  for (const GraphText::Jump& jump : text.jumps) {
    put_varint(out, jump.path);
    put_varint(out, jump.step);
  }
  put_varint(out, text.links.size());
  put_string(out, encode_links(text.links, edges, profile));
  put_string(out, encode_node_tails(text.node_tails, graph, visits, profile));
  put_string(out, encode_tails(shared ? *shared : text.link_tails, profile));
  put_string(out, encode_tails(text.path_tails, profile));
  put_varint(out, text.other_lines.size());
  put_string(out, encode_tails(text.other_lines, profile));
  // In the archive profile too there are runs and column names that zstd may shrink.
  Section section = Section::pack(kTextSection, std::move(out), Codec::kZstd);
  section.required = false;
  return section;
}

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
