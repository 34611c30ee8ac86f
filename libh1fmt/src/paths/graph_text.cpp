// Edits to the text side of a graph.
#include <algorithm>
#include <array>
#include <utility>

#include "h1fmt/error.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "paths/sections.hpp"

namespace h1fmt {

void GraphText::add_lines(LineRun::Kind kind, bool crlf, uint64_t count) {
  if (count == 0) return;
  if (runs.empty() || runs.back().kind != kind || runs.back().crlf != crlf) {
    runs.push_back({kind, crlf, 0});
  }
  runs.back().count += count;
}

void GraphText::complete(const Graph& graph, std::span<const PathInfo> paths) {
  std::array<uint64_t, LineRun::kBlankSegment + 1> placed{};
  for_each_line([&](LineRun::Kind kind, bool) { ++placed[kind]; });
  placed[LineRun::kSegment] += placed[LineRun::kBlankSegment];
  // A text with a hash is some file's, whole, though it be empty.
  if (runs.empty() && other_lines.empty() && !hash) {
    const bool walks = std::any_of(paths.begin(), paths.end(), [](auto& p) { return p.is_walk; });
    other_lines.add(walks ? "H\tVN:Z:1.1" : "H\tVN:Z:1.0");
  }
  for (size_t node = node_tails.size(); node < graph.node_count(); ++node) {
    const bool needs_length = graph.sequence(node).empty() && graph.lengths[node] != kUnknownLength;
    node_tails.add(needs_length ? "\tLN:i:" + std::to_string(graph.lengths[node]) : "");
  }
  if (links != graph.edges) {
    const EdgeMap map(graph.node_count(), graph.edges);
    std::vector<bool> has_line(map.edges().size());
    const auto is_first_line = [&](Edge link) {
      const bool inside = node_of(link.from) < graph.node_count();
      const uint32_t arc = inside ? map.find_arc(link.from, link.to) : EdgeMap::kNoArc;
      if (arc == EdgeMap::kNoArc) misuse("an L line is not among the graph's edges");
      const bool first = !has_line[map.arcs()[arc].edge];
      has_line[map.arcs()[arc].edge] = true;
      return first;
    };
    for (const Edge link : links) is_first_line(link);
    for (const Edge edge : graph.edges) {
      if (is_first_line(edge)) links.push_back(edge);
    }
  }
  while (link_tails.size() < links.size()) link_tails.add("\t0M");
  while (path_tails.size() < paths.size()) {
    const PathInfo& path = paths[path_tails.size()];
    path_tails.add(!path.is_walk ? "\t*" : path.steps == 0 ? "*" : "");
  }
  if (node_tails.size() > graph.node_count() || link_tails.size() > links.size() ||
      path_tails.size() > paths.size()) {
    misuse("the text has more tails than the graph has lines");
  }

  const std::array<uint64_t, 4> lines = {other_lines.size(), graph.node_count(), links.size(),
                                         paths.size()};
  const bool crlf = !runs.empty() && runs.front().crlf;
  for (size_t kind = 0; kind < lines.size(); ++kind) {
    if (placed[kind] > lines[kind]) misuse("the text has more lines than the graph");
    add_lines(static_cast<LineRun::Kind>(kind), crlf, lines[kind] - placed[kind]);
  }
}

void GraphText::keep_paths(const std::vector<bool>& kept) {
  if (std::find(kept.begin(), kept.end(), false) == kept.end()) return;
  hash.reset();
  const StringList old_tails = std::exchange(path_tails, {});
  std::vector<uint64_t> new_number(old_tails.size());
  for (size_t path = 0; path < old_tails.size(); ++path) {
    new_number[path] = path_tails.size();
    if (kept[path]) path_tails.add(old_tails[path]);
  }
  std::erase_if(jumps, [&](const Jump& jump) { return !kept[jump.path]; });
  for (Jump& jump : jumps) jump.path = new_number[jump.path];
  auto next = kept.begin();
  for (LineRun& run : runs) {
    if (run.kind != LineRun::kPath) continue;
    const auto first = std::exchange(next, next + static_cast<ptrdiff_t>(run.count));
    run.count = std::count(first, next, true);
  }
  std::erase_if(runs, [](const LineRun& run) { return run.count == 0; });
}

void join_runs(GraphText& text) {
  // So few cost less as they are.
  constexpr size_t kFewRuns = 8;
  if (std::ranges::count(text.runs, LineRun::kSegmentAndLinks, &LineRun::kind) > 0) return;
  const std::vector<LineRun> runs = std::exchange(text.runs, {});
  uint64_t node = 0, link = 0;
  const auto links_from_node = [&] {
    uint64_t end = link;
    while (end < text.links.size() && node_of(text.links[end].from) == node) ++end;
    return end - link;
  };
  for (size_t i = 0; i < runs.size(); ++i) {
    const LineRun run = runs[i];
    const bool links_follow =
        i + 1 < runs.size() && runs[i + 1].kind == LineRun::kLink && runs[i + 1].crlf == run.crlf;
    if (run.kind != LineRun::kSegment || !links_follow || runs.size() <= kFewRuns) {
      text.add_lines(run.kind, run.crlf, run.count);
      node += run.kind == LineRun::kSegment || run.kind == LineRun::kBlankSegment ? run.count : 0;
      link += run.kind == LineRun::kLink ? run.count : 0;
      continue;
    }
    uint64_t links_left = runs[++i].count;
    for (uint64_t left = run.count; left > 0; --left, ++node) {
      const uint64_t own = links_from_node();
      const bool joins = own <= (left == 1 ? links_left : 0);
      text.add_lines(joins ? LineRun::kSegmentAndLinks : LineRun::kSegment, run.crlf);
      link += joins ? own : 0;
      links_left -= joins ? own : 0;
    }
    text.add_lines(LineRun::kLink, run.crlf, links_left);
    link += links_left;
  }
}

bool has_overlap(std::string_view tail) {
  return std::ranges::any_of(tail.substr(0, tail.find('\t', 1)),
                             [](char letter) { return letter >= '1' && letter <= '9'; });
}

bool is_header(std::string_view line) { return line == "H" || line.starts_with("H\t"); }

bool belongs_in_head(std::string_view line) { return is_header(line) || line.starts_with("J\t"); }

void add_length_tags(GraphText& text, const Graph& graph, const std::vector<uint32_t>& nodes) {
  const StringList old_tails = std::exchange(text.node_tails, {});
  for (uint32_t node = 0; node < old_tails.size(); ++node) {
    std::string tail(old_tails[node]);
    if (std::binary_search(nodes.begin(), nodes.end(), node) &&
        tail.find("\tLN:i:") == std::string::npos) {
      tail.insert(0, "\tLN:i:" + std::to_string(graph.lengths[node]));
    }
    text.node_tails.add(tail);
  }
  text.hash.reset();
}

void drop_sequences(Graph& graph, GraphText& text) {
  std::vector<uint32_t> nodes;
  for (uint32_t node = 0; node < graph.node_count(); ++node) {
    if (!graph.sequence(node).empty()) nodes.push_back(node);
  }
  if (!nodes.empty()) add_length_tags(text, graph, nodes);
  graph.sequences = {};
}

}  // namespace h1fmt
