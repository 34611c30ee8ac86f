#include <algorithm>
#include <numeric>
#include <utility>

#include "paths/chunk_sections.hpp"

namespace h1fmt {
namespace {

/// A page is then some 10 kB, and holds a path along a human chromosome several times over.
constexpr uint64_t kPageStages = 4096;

}  // namespace

struct ChunkWriter::Packed {
  uint32_t number;
  Section section;
  ChunkTally tally;
  std::vector<Edge> unlinked;
};

struct ChunkWriter::State {
  void flush_page() {
    out.add(pack_index_page(pages++, page));
    page.clear();
  }

  ContainerWriter& out;
  uint32_t chunks;
  GraphOptions options;
  GraphSummary summary;
  ChunkTally tally;
  uint32_t chunks_added = 0, last_path = 0;
  std::vector<uint64_t> stages;  ///< By path.
  std::vector<Stage> page;
  uint64_t pages = 0;
};

ChunkWriter::ChunkWriter(ContainerWriter& out, uint32_t chunks, const std::vector<PathInfo>* paths,
                         const HeadText& head, const GraphOptions& options)
    : state_(new State{out, chunks, options}) {
  // These two come first, so that a file that is cut short has all that its whole chunks need.
  if (paths != nullptr) {
    out.add(pack_chunk_paths(*paths, options.profile));
    state_->stages.resize(state_->summary.paths = paths->size());
    for (const PathInfo& path : *paths) state_->summary.steps += path.steps;
  }
  out.add(pack_head(head, options.profile));
}

ChunkWriter::~ChunkWriter() = default;

void ChunkWriter::add_stage(uint32_t path, Stage stage) {
  State& state = *state_;
  if (path < state.last_path || path >= state.stages.size() || stage.chunk >= state.chunks) {
    misuse("a piece is out of order, or of no path or chunk");
  }
  ++state.stages[state.last_path = path];
  state.page.push_back(stage);
  if (state.page.size() == kPageStages) state.flush_page();
}

std::shared_ptr<const ChunkWriter::Packed> ChunkWriter::pack(GraphChunk chunk) const {
  Section section = pack_chunk(chunk, state_->chunks, state_->options);
  for (Edge& edge : chunk.unlinked) edge = whole_edge(chunk, edge);
  return std::make_shared<Packed>(
      Packed{chunk.number, std::move(section), ChunkTally(chunk), chunk.unlinked});
}

void ChunkWriter::add(const Packed& chunk) {
  State& state = *state_;
  if (chunk.number != state.chunks_added++) misuse("a chunk is out of order");
  state.out.add(chunk.section);
  state.tally.add(chunk.tally);
  std::vector<Edge>& unlinked = state.summary.unlinked;
  unlinked.insert(unlinked.end(), chunk.unlinked.begin(), chunk.unlinked.end());
}

GraphSummary ChunkWriter::finish(std::vector<Edge> borders) {
  State& state = *state_;
  if (state.chunks_added != state.chunks) misuse("the chunks are not as many as announced");
  if (!state.page.empty()) state.flush_page();
  ChunkMap map = state.tally.finish(std::move(borders));
  map.page_stages = kPageStages;
  std::partial_sum(state.stages.begin(), state.stages.end(), std::back_inserter(map.first_stage));
  state.out.add(pack_chunk_map(map));
  GraphSummary summary = std::move(state.summary);
  summary.edges = map.edges;
  summary.unlinked.insert(summary.unlinked.end(), map.unlinked.begin(), map.unlinked.end());
  std::ranges::sort(summary.unlinked);
  return summary;
}

}  // namespace h1fmt
