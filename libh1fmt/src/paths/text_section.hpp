// What the writer and the parser of GTXT agree on (spec/gfa.md, "Layout").
#pragma once

#include <algorithm>
#include <vector>

#include "h1fmt/graph.hpp"

namespace h1fmt {

enum TextFlag : uint8_t {
  kByteOrderMark = 1,
  kNoFinalNewline = 2,
  kHash = 4,
  kSharedLinkTails = 8,
  kCarriageReturns = 16
};
/// Added to the kind of a run.
inline constexpr uint8_t kCrlf = 8;
/// How many arcs the guess at an L line may pass over, so that a hub cannot make it slow.
inline constexpr uint64_t kGuessedArcs = 16;

/// What an integer among a segment's tags stands for. From kOffset on, it is a signed distance
/// from where the last segment with such a tag ends.
enum DerivedTag : uint64_t { kLength, kVisits, kVisitedBases, kOffset };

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
inline std::vector<uint32_t> first_spellings(const std::vector<Edge>& links, const EdgeMap& edges) {
  std::vector<uint32_t> by_edge(edges.edges().size(), UINT32_MAX), first(links.size());
  for (uint32_t i = 0; i < links.size(); ++i) {
    uint32_t& earliest = by_edge[edges.arcs()[edges.find_arc(links[i].from, links[i].to)].edge];
    first[i] = earliest = std::min(earliest, i);
  }
  return first;
}

}  // namespace h1fmt
