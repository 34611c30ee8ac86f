// Stands in for the paths that an rGFA lacks.
#include <algorithm>
#include <charconv>
#include <map>

#include "gfa/reference.hpp"

namespace h1fmt::gfa {
namespace {

constexpr uint32_t kUnplaced = UINT32_MAX;

/// Which reference path a node is on, and which of its steps it is.
struct Place {
  uint32_t path = kUnplaced, step = 0;
};

/// One path for each unbroken run of segments of rank 0.
std::vector<Place> add_reference(const Document& document, std::vector<PathInfo>& infos,
                                 std::vector<std::vector<Step>>& walks) {
  std::vector<std::string_view> contigs;
  std::map<std::string_view, std::map<uint64_t, uint32_t>> segments;
  for (uint32_t node = 0; node < document.text.node_tails.size(); ++node) {
    const std::string_view tail = document.text.node_tails[node];
    const std::string_view contig = tag_value(tail, "SN:Z:");
    std::string_view offset = tag_value(tail, "SO:i:");
    if (offset.starts_with('+')) offset.remove_prefix(1);
    uint64_t start = 0;
    if (tag_value(tail, "SR:i:") != "0" || contig.empty() ||
        std::from_chars(offset.data(), offset.data() + offset.size(), start).ec != std::errc()) {
      continue;
    }
    if (!segments.contains(contig)) contigs.push_back(contig);
    segments[contig][start] = node;
  }
  std::vector<Place> places(document.graph.node_count());
  for (const std::string_view contig : contigs) {
    std::optional<uint64_t> end;
    for (const auto& [start, node] : segments[contig]) {
      if (end != start) {
        infos.push_back({true, std::string(contig), "REF", "0", std::to_string(start), "*"});
        walks.emplace_back();
      }
      places[node] = {static_cast<uint32_t>(walks.size() - 1),
                      static_cast<uint32_t>(walks.back().size())};
      walks.back().push_back(make_step(node));
      end = start + document.graph.lengths[node];
    }
  }
  return places;
}

/// For each step off the reference, the one before it on a shortest way from the reference.
std::vector<Step> ways_in(const EdgeMap& edges, const std::vector<Place>& places) {
  std::vector<Step> before(2 * places.size(), kUnplaced), queue;
  for (Step step = 0; step < before.size(); ++step) {
    if (places[node_of(step)].path != kUnplaced) queue.push_back(before[step] = step);
  }
  for (size_t i = 0; i < queue.size(); ++i) {
    for (const Step next : edges.neighbours(queue[i])) {
      if (before[next] != kUnplaced) continue;
      before[next] = queue[i];
      queue.push_back(next);
    }
  }
  return before;
}

}  // namespace

void add_rgfa_walks(const Document& document, Anchored& anchored) {
  std::vector<PathInfo> infos;
  std::vector<std::vector<Step>> walks;
  const std::vector<Place> places = add_reference(document, infos, walks);
  if (infos.empty()) return;
  anchored.sites_only = true;
  anchored.is_reference.assign(infos.size(), true);
  const EdgeMap edges(document.graph.node_count(), document.graph.edges);
  const std::vector<Step> before = ways_in(edges, places);
  const auto trace_back = [&](Step step) {
    std::vector<Step> steps = {step};
    while (before[step] != step) steps.push_back(step = before[step]);
    return steps;
  };
  for (const Edge edge : edges.edges()) {
    if (before[edge.from] == kUnplaced || before[flipped(edge.to)] == kUnplaced) {
      ++anchored.unused_links;
      continue;
    }
    std::vector<Step> walk = trace_back(edge.from);
    std::ranges::reverse(walk);
    for (const Step step : trace_back(flipped(edge.to))) walk.push_back(flipped(step));
    const Place first = places[node_of(walk.front())], last = places[node_of(walk.back())];
    const bool reversed = is_reverse(walk.front());
    if (first.path != last.path || reversed != is_reverse(walk.back()) ||
        (reversed ? last.step >= first.step : first.step >= last.step)) {
      ++anchored.unused_links;
      continue;
    }
    infos.emplace_back();
    walks.push_back(std::move(walk));
  }
  anchored.is_reference.resize(infos.size());
  anchored.path_infos = infos;
  anchored.paths = source_of(std::move(infos), std::move(walks));
}

}  // namespace h1fmt::gfa
