#include "graphs/joined_chunks.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace h1fmt {
namespace {

/// Paths that are read in order are decoded this many steps at a time, 256 MiB of them: a chunk
/// gives a path only after all those before it, so one at a time would take quadratic time.
constexpr uint64_t kHeldSteps = uint64_t{1} << 26;

}  // namespace

GraphWindow JoinedChunks::join(ChunkParts parts) const {
  const Container& file = reader_.container();
  parts.end_path = 0;
  return file.blame(file.require(kChunkMapSection), [&] {
    if (parts.sequences) {
      within_limit(reader_.bases() / 16, file.limits().section_bytes,
                   "groups of 16 bases in a graph");
    }
    std::vector<GraphChunk> chunks(reader_.chunk_count());
    std::vector<const GraphChunk*> all;
    uint64_t nodes = 0, bases = 0;
    for (GraphChunk& chunk : chunks) {
      chunk = reader_.chunk(all.size(), parts);
      all.push_back(&chunk);
      nodes += chunk.own_nodes;
      bases += chunk.graph.sequences.text.size();
      if (nodes > reader_.node_count()) corrupt("chunk-nodes", "a node is in two chunks");
      if (bases > reader_.bases()) corrupt("chunk-map", "the chunks have more bases than the map");
    }
    if (nodes < reader_.node_count()) corrupt("chunk-nodes", "a node is in no chunk");
    if (!parts.text) return join_chunks(all);
    const HeadText head = reader_.head();
    return join_chunks(all, &head);
  });
}

Topology JoinedChunks::topology() const {
  GraphWindow whole = join({.sequences = false, .text = false});
  whole.graph.sequences = {};
  const std::vector<Edge>& borders = reader_.unlinked_borders();
  whole.unlinked.insert(whole.unlinked.end(), borders.begin(), borders.end());
  EdgeMap edges(whole.graph.node_count(), whole.graph.edges, std::move(whole.unlinked));
  return {std::move(whole.graph), std::move(edges)};
}

StringList JoinedChunks::sequences() const { return join({.text = false}).graph.sequences; }

GraphText JoinedChunks::text(bool node_tails) const {
  return join({.sequences = false, .node_tails = node_tails}).text;
}

std::span<const Step> JoinedChunks::steps(uint32_t path, const EdgeMap& edges) {
  if (path < first_held_ || path - first_held_ >= held_.size()) {
    const std::vector<PathInfo>& paths = reader_.paths();
    const Container& file = reader_.container();
    const uint64_t most = std::min(kHeldSteps, file.limits().path_steps);
    // The first path asked for may be the only one.
    uint32_t end = path + 1;
    for (uint64_t steps = paths[path].steps; !held_.empty() && end < paths.size(); ++end) {
      steps += paths[end].steps;
      if (steps > most) break;
    }
    file.blame(file.require(kChunkMapSection), [&] { load_paths(path, end, edges); });
  }
  return held_[path - first_held_];
}

void JoinedChunks::load_paths(uint32_t first, uint32_t end, const EdgeMap& edges) {
  held_.clear();
  std::set<uint32_t> wanted;
  if (end == first + 1) {
    for (const Stage stage : reader_.route(first)) wanted.insert(stage.chunk);
  } else {
    reader_.for_each_stage([&](uint32_t path, Stage stage) {
      if (path >= first && path < end) wanted.insert(stage.chunk);
    });
  }
  std::vector<PathPiece> pieces;
  for (const uint32_t number : wanted) {
    GraphChunk chunk = reader_.chunk(
        number, {.sequences = false, .text = false, .first_path = first, .end_path = end});
    for (PathPiece& piece : chunk.pieces) {
      for (Step& step : piece.steps) step = whole_step(chunk, step);
      pieces.push_back(std::move(piece));
    }
  }
  std::ranges::sort(pieces, {}, [](auto& one) { return std::pair(one.path, one.first_step); });
  std::vector<std::vector<Step>> paths(end - first);
  for (PathPiece& piece : pieces) {
    std::vector<Step>& steps = paths[piece.path - first];
    if (piece.first_step != steps.size()) {
      corrupt("chunk-pieces", "a piece does not go on from the one before it");
    }
    if (!steps.empty() && edges.find_arc(steps.back(), piece.steps.front()) == EdgeMap::kNoArc) {
      corrupt("chunk-map", "a path goes from chunk to chunk by no edge");
    }
    steps.reserve(std::min(reader_.paths()[piece.path].steps, kHeldSteps));
    const std::vector<Step> more = std::move(piece.steps);
    steps.insert(steps.end(), more.begin(), more.end());
  }
  for (uint32_t path = first; path < end; ++path) {
    if (paths[path - first].size() != reader_.paths()[path].steps) {
      corrupt("chunk-pieces", "a path lacks a piece");
    }
  }
  held_ = std::move(paths);
  first_held_ = first;
}

std::vector<uint32_t> JoinedChunks::visitors(uint32_t node, std::string_view name) const {
  std::vector<uint32_t> found;
  for (const uint32_t number : reader_.chunks_naming(name)) {
    const GraphChunk chunk = reader_.chunk(number, {.sequences = false, .text = false});
    const auto is_on_node = [&](Step step) { return chunk.numbers[node_of(step)] == node; };
    for (const PathPiece& piece : chunk.pieces) {
      if (std::ranges::any_of(piece.steps, is_on_node)) found.push_back(piece.path);
    }
  }
  return found;
}

}  // namespace h1fmt
