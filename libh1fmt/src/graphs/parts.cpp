#include "graphs/parts.hpp"

#include <algorithm>
#include <string_view>
#include <utility>

#include "h1fmt/graph_chunks.hpp"

namespace h1fmt {
namespace {

bool starts_part(const SectionEntry& entry) { return entry.type == kPartSection && entry.known(); }

bool belongs_to_part(const SectionEntry& entry) {
  constexpr std::string_view kTypes[] = {"AMAP", "GRPH", "GSEQ", "GTXT",
                                         "PLST", "BOOK", "PATH", "PIDX"};
  return entry.known() && std::ranges::count(kTypes, entry.type) > 0;
}

}  // namespace

bool has_parts(const Container& file) {
  return file.header().kind == FileKind::kPaths &&
         std::ranges::any_of(file.sections(), starts_part);
}

std::vector<GraphPart> graph_parts(const Container& file) {
  if (!has_parts(file)) return {{nullptr, file}};
  if (ChunkReader::is_in(file)) {
    file.blame({}, [] { corrupt("section-order", "the graph has both parts and chunks"); });
  }
  std::vector<std::pair<const SectionEntry*, std::vector<SectionEntry>>> lists;
  for (const SectionEntry& entry : file.sections()) {
    if (starts_part(entry)) lists.push_back({&entry, {}});
    if (!belongs_to_part(entry)) continue;
    if (lists.empty()) {
      file.blame(entry,
                 [] { corrupt("section-order", "the section stands before the first part"); });
    }
    lists.back().second.push_back(entry);
  }
  std::vector<GraphPart> parts;
  parts.reserve(lists.size());
  for (auto& [marker, list] : lists) parts.push_back({marker, file.only(std::move(list))});
  return parts;
}

void append_graph(Graph& whole, Graph part, const Limits& limits) {
  const uint32_t before = whole.node_count();
  if (before == 0) {
    whole = std::move(part);
    return;
  }
  within_limit(uint64_t{before} + part.node_count(), std::min<uint64_t>(limits.nodes, INT32_MAX),
               "nodes");
  within_limit(whole.edges.size() + part.edges.size(), limits.nodes, "edges");
  for (uint32_t node = 0; node < part.node_count(); ++node) {
    whole.add_node(part.names[node], part.sequence(node), part.lengths[node]);
  }
  for (const Edge edge : part.edges) {
    whole.edges.push_back({edge.from + make_step(before), edge.to + make_step(before)});
  }
}

}  // namespace h1fmt
