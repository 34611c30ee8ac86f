// H2 in memory: nodes, edges, paths, and what GFA says beyond them.
#pragma once

#include <compare>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#pragma GCC visibility push(default)
namespace h1fmt {

/// An oriented node: twice the node's number, plus one if it is read in reverse.
using Step = uint32_t;

constexpr Step make_step(uint32_t node, bool reverse = false) { return 2 * node + reverse; }
constexpr uint32_t node_of(Step step) { return step >> 1; }
constexpr bool is_reverse(Step step) { return (step & 1) != 0; }
constexpr Step flipped(Step step) { return step ^ 1; }

struct Edge {
  Step from = 0;
  Step to = 0;

  /// The same edge, crossed the other way.
  constexpr Edge reversed() const { return {flipped(to), flipped(from)}; }
  /// The smaller of the edge's two spellings.
  constexpr Edge canonical() const { return reversed() < *this ? reversed() : *this; }
  // NOLINTNEXTLINE(modernize-use-nullptr): it takes the 0 of the implied comparison for a pointer.
  friend constexpr std::strong_ordering operator<=>(const Edge&, const Edge&) = default;
};

/// Many strings in one allocation.
struct StringList {
  std::string text;
  std::vector<uint64_t> ends;

  size_t size() const { return ends.size(); }
  bool empty() const { return ends.empty(); }
  void add(std::string_view item) { ends.push_back(text.append(item).size()); }
  std::string_view operator[](size_t i) const {
    const uint64_t begin = i == 0 ? 0 : ends[i - 1];
    return {text.data() + begin, ends[i] - begin};
  }
  bool operator==(const StringList&) const = default;
};

inline constexpr uint64_t kUnknownLength = UINT64_MAX;

struct Graph {
  StringList names;
  std::vector<uint64_t> lengths;  ///< In bases, or kUnknownLength.
  /// One for each node, empty where it has none; or no entries at all.
  StringList sequences;
  /// A writer takes any order and spelling, and duplicates. A reader gives each edge once, in its
  /// canonical spelling, sorted.
  std::vector<Edge> edges;

  uint32_t node_count() const { return static_cast<uint32_t>(lengths.size()); }
  std::string_view sequence(uint32_t node) const {
    return sequences.empty() ? std::string_view() : sequences[node];
  }
  /// Returns the new node's number. `length` counts only if `bases` is empty.
  uint32_t add_node(std::string_view name, std::string_view bases,
                    uint64_t length = kUnknownLength);
  /// By a linear search.
  std::optional<uint32_t> find_node(std::string_view name) const;
};

/// Normalises a path given as node names, each followed by `+` or `-`.
std::vector<Step> steps_from_labels(const Graph& graph, std::span<const std::string> labels);
/// Normalises a path given as positions in `graph.edges`, which it may cross either way.
std::vector<Step> steps_from_edges(const Graph& graph, std::span<const uint32_t> edge_ids);
/// Appends the bases that `step` spells, but for the first `skip`. IUPAC codes and case are kept.
void append_bases(std::string& out, const Graph& graph, Step step, uint64_t skip = 0);

/// The edges, numbered, and the ways out of each oriented node. It also holds the *unlinked*
/// edges, which a path crosses though the graph does not declare them.
class EdgeMap {
 public:
  /// An edge in one of its directions. Arcs are numbered by their start, then by their end.
  struct Arc {
    Step to;
    uint32_t edge;
  };
  static constexpr uint32_t kNoArc = UINT32_MAX;

  EdgeMap() = default;
  EdgeMap(uint32_t nodes, std::vector<Edge> linked, std::vector<Edge> unlinked = {});

  uint32_t node_count() const { return static_cast<uint32_t>(first_.size() / 2); }
  /// Canonical and sorted, the unlinked among them.
  const std::vector<Edge>& edges() const { return edges_; }
  bool is_linked(uint32_t edge) const { return linked_[edge]; }
  const std::vector<Arc>& arcs() const { return arcs_; }
  /// The arcs out of `from` are those from `first_arc(from)` up to `first_arc(from + 1)`.
  uint32_t first_arc(Step from) const { return first_[from]; }
  uint32_t find_arc(Step from, Step to) const {
    uint32_t arc = first_[from];
    const uint32_t end = first_[from + 1];
    if (end - arc > 8) arc = lower_bound(from, to);
    while (arc < end && arcs_[arc].to < to) ++arc;
    return arc < end && arcs_[arc].to == to ? arc : kNoArc;
  }
  /// Where linked edges lead from `from`. Those of `flipped(from)`, flipped, lead into it.
  std::vector<Step> neighbours(Step from) const;

 private:
  uint32_t lower_bound(Step from, Step to) const;

  std::vector<Edge> edges_;
  std::vector<bool> linked_;
  std::vector<uint32_t> first_ = {0};
  std::vector<Arc> arcs_;
};

/// What a path is called: a P line's name, or the five fields of a W line as they are spelled.
struct PathInfo {
  bool is_walk = false;
  std::string name;  ///< Of a walk: its sequence's.
  std::string sample, haplotype, start, end;
  uint64_t steps = 0;  ///< Set by a reader, ignored by a writer.

  /// The name; for a walk `SAMPLE#HAPLOTYPE#NAME`, and `:START-END` unless it starts at 0 or `*`.
  std::string label() const;
  /// Whether `query` is the label, or the part of it before a `#` or before its range.
  bool matches(std::string_view query) const;
  bool operator==(const PathInfo&) const = default;
};

using PathVisitor = std::function<void(const PathInfo&, std::span<const Step>)>;
/// Shows a visitor each path in turn. It may be called several times, and must repeat itself.
using PathSource = std::function<void(const PathVisitor&)>;

/// Lines of one kind that follow one another in a GFA.
struct LineRun {
  enum Kind : uint8_t {
    kOther,            ///< Headers, comments, jumps, containments and all else.
    kSegment,          ///< S lines.
    kLink,             ///< L lines.
    kPath,             ///< P and W lines.
    kSegmentAndLinks,  ///< S lines, each with as many of the next L lines as start at it.
    kBlankSegment,     ///< S lines with nothing, not even `*`, for a sequence.
  };
  Kind kind = kOther;
  bool crlf = false;
  uint64_t count = 0;
  bool operator==(const LineRun&) const = default;
};

/// What only GFA text needs. A *tail* is the rest of a line after the fields that the graph holds,
/// with its leading tab: "\tLN:i:4" for a segment, "\t0M" for a link, "\t*" for a P line.
struct GraphText {
  /// A `;` in place of the comma before this step of a P line.
  struct Jump {
    uint64_t path, step;
    // NOLINTNEXTLINE(modernize-use-nullptr)
    friend constexpr std::strong_ordering operator<=>(const Jump&, const Jump&) = default;
  };

  StringList node_tails;
  std::vector<Edge> links;  ///< The L lines, as they are spelled.
  StringList link_tails;
  /// In these, "\n0M" for the overlaps stands for 0M between every two steps.
  StringList path_tails;
  std::vector<Jump> jumps;  ///< Ascending.
  StringList other_lines;
  std::vector<LineRun> runs;
  bool byte_order_mark = false;
  bool final_newline = true;
  bool carriage_returns = false;  ///< Lines end in CR alone.
  std::optional<uint64_t> hash;   ///< The checksum of the whole text, if it came from one.

  /// Fills in what is missing: an L line with `0M` for each edge without one, plain tails, a
  /// header if there are no lines yet, and runs for the lines that have none.
  void complete(const Graph& graph, std::span<const PathInfo> paths);
  /// Calls `visit(kind, crlf)` for each line, with kSegmentAndLinks taken apart.
  template <class Visit>
  void for_each_line(Visit visit) const {
    uint64_t node = 0, link = 0;
    for (const LineRun& run : runs) {
      const bool joint = run.kind == LineRun::kSegmentAndLinks;
      for (uint64_t i = 0; i < run.count; ++i) {
        visit(joint ? LineRun::kSegment : run.kind, run.crlf);
        for (; joint && link < links.size() && node_of(links[link].from) == node; ++link) {
          visit(LineRun::kLink, run.crlf);
        }
        link += run.kind == LineRun::kLink;
        node += joint || run.kind == LineRun::kSegment || run.kind == LineRun::kBlankSegment;
      }
    }
  }
  /// Adds `count` lines to the last run, or starts a new one.
  void add_lines(LineRun::Kind kind, bool crlf, uint64_t count = 1);
  /// Keeps the lines of the paths whose flag is set, and forgets the hash if any goes.
  void keep_paths(const std::vector<bool>& kept);
};

/// Removes the sequences. Segments keep their lengths as LN tags.
void drop_sequences(Graph& graph, GraphText& text);

}  // namespace h1fmt
#pragma GCC visibility pop
