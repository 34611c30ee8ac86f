#include "paths/parts.hpp"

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

/// The backbones of all parts, which have the haplotype number 0, and then the walks.
void show_paths(const std::vector<GraphPart>& parts, const PathVisitor& visit) {
  std::vector<Step> moved;
  for (const bool shows_backbones : {true, false}) {
    uint32_t nodes_before = 0;
    for (const GraphPart& part : parts) {
      GraphReader reader(part.sections);
      for (uint32_t path = 0; path < reader.paths().size(); ++path) {
        if ((reader.paths()[path].haplotype == "0") != shows_backbones) continue;
        moved.clear();
        for (const Step step : reader.steps(path)) moved.push_back(step + make_step(nodes_before));
        visit(reader.paths()[path], moved);
      }
      nodes_before += reader.graph().node_count();
    }
  }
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

Container join_parts(const Container& file) {
  const std::vector<GraphPart> parts = graph_parts(file);
  Graph whole;
  bool stores_paths = true;
  for (const GraphPart& part : parts) {
    GraphReader reader(part.sections);
    append_graph(whole, reader.graph_with_sequences(), file.limits());
    stores_paths &= reader.stores_paths();
  }
  const PathSource paths = [&](const PathVisitor& visit) { show_paths(parts, visit); };
  StringSink sink;
  ContainerWriter out(sink, {FileKind::kPaths, Profile::kDirect});
  write_graph(out, whole, {}, stores_paths ? paths : nullptr, {Profile::kDirect});
  out.finish();
  return Container(open_memory(std::move(sink.bytes)), file.limits());
}

}  // namespace h1fmt
