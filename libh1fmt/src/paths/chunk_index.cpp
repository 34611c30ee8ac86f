// CPTH, CTXT, CIDX and CMAP: what a chunked graph keeps outside its chunks (spec/chunks.md).
#include <algorithm>
#include <iterator>
#include <utility>

#include "paths/chunk_sections.hpp"
#include "paths/sections.hpp"

namespace h1fmt {
namespace {

void sort_distinct(std::vector<Edge>& edges) {
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

}  // namespace

bool is_chunk_section(const SectionEntry& entry) {
  const std::string& type = entry.type;
  return (type == kChunkSection || type == kChunkIndexSection || type == kChunkMapSection ||
          type == kChunkPathsSection || type == kHeadTextSection) &&
         entry.known();
}

std::vector<PathInfo> parse_chunk_paths(std::string_view payload, const Limits& limits) {
  ByteReader in(payload);
  const uint64_t paths = within_limit(in.varint(), limits.haplotypes, "paths");
  return decode_path_table(in.rest(), paths, limits);
}

HeadText parse_head(std::string_view payload, std::span<const PathInfo> paths,
                    const Limits& limits) {
  ByteReader in(payload);
  const uint8_t overlaps = in.byte();
  if (overlaps > 1) corrupt("chunk-lines", "the mark for overlaps is neither 0 nor 1");
  const auto no_visits = [] { return std::vector<uint64_t>(); };
  HeadText head{
      parse_text(InnerSection(in).unpack(limits), {}, paths, no_visits, limits), {}, overlaps == 1};
  uint64_t place = 0;
  for (uint64_t lines = head.text.other_lines.size() + paths.size(); lines > 0; --lines) {
    const uint64_t gap = in.varint();
    if (gap > UINT64_MAX - place) corrupt("chunk-lines", "a line lies beyond the text");
    head.places.push_back(place += gap);
  }
  in.expect_end();
  return head;
}

std::vector<Stage> parse_index_page(std::string_view payload, uint64_t page, uint64_t stages,
                                    uint32_t chunks) {
  ByteReader in(payload);
  if (in.varint() != page) corrupt("chunk-order", "a page of the index is out of its place");
  std::vector<Stage> rows;
  for (uint64_t chunk = 0; rows.size() < stages;) {
    chunk += unzigzag(in.varint());
    if (chunk >= chunks) corrupt("chunk-index", "the index names a chunk that does not exist");
    rows.push_back({static_cast<uint32_t>(chunk)});
  }
  for (Stage& stage : rows) stage.bases = in.varint() - 1;
  in.expect_end();
  return rows;
}

ChunkMap parse_chunk_map(std::string_view payload, uint64_t paths, const Limits& limits) {
  ByteReader in(payload);
  ChunkMap map;
  map.nodes = within_limit(in.varint(), std::min(limits.nodes, kMaxNodes), "nodes");
  map.edges = within_limit(in.varint(), std::min(limits.nodes, kMaxNodes), "edges");
  map.bases = in.varint();
  for (uint64_t chunks = in.count(); chunks > 0; --chunks) {
    map.names.push_back({std::string(in.string()), std::string(in.string())});
  }
  map.page_stages = in.varint();
  if (map.page_stages == 0) corrupt("chunk-index", "the pages of the index are empty");
  for (; paths > 0; --paths) {
    map.first_stage.push_back(map.first_stage.back() +
                              within_limit(in.varint(), limits.path_steps, "pieces of a path"));
  }
  for (uint64_t count = in.count(); count > 0; --count) {
    const uint64_t from = in.varint(), to = in.varint();
    if (std::max(from, to) >= 2 * map.nodes) corrupt("chunk-map", "an edge leaves the graph");
    map.unlinked.push_back({static_cast<Step>(from), static_cast<Step>(to)});
  }
  in.expect_end();
  return map;
}

ChunkTally::ChunkTally(const GraphChunk& chunk) {
  const Graph& graph = chunk.graph;
  map_.nodes = chunk.own_nodes;
  map_.bases = graph.sequences.text.size();
  std::string_view least = graph.names[0], greatest = least;
  for (uint32_t node = 1; node < chunk.own_nodes; ++node) {
    least = std::min(least, graph.names[node], name_is_less);
    greatest = std::max(greatest, graph.names[node], name_is_less);
  }
  map_.names.push_back({std::string(least), std::string(greatest)});
  for (const Edge edge : graph.edges) {
    if (node_of(edge.to) >= chunk.own_nodes) shared_.push_back(whole_edge(chunk, edge));
  }
  map_.edges = graph.edges.size() - shared_.size();
}

void ChunkTally::add(const ChunkTally& next) {
  map_.nodes += next.map_.nodes;
  map_.edges += next.map_.edges;
  map_.bases += next.map_.bases;
  map_.names.insert(map_.names.end(), next.map_.names.begin(), next.map_.names.end());
  shared_.insert(shared_.end(), next.shared_.begin(), next.shared_.end());
}

ChunkMap ChunkTally::finish(std::vector<Edge> borders) {
  sort_distinct(shared_);
  for (Edge& edge : borders) edge = edge.canonical();
  sort_distinct(borders);
  ChunkMap map = std::move(map_);
  map.edges += shared_.size();
  std::ranges::set_difference(borders, shared_, std::back_inserter(map.unlinked));
  return map;
}

}  // namespace h1fmt
