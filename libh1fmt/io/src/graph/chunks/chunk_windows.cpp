#include "graph/chunks/chunk_windows.hpp"

#include <algorithm>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io {
namespace {

/// The ranks of a moving window. Two in a row share one, whose paths are then aligned twice.
constexpr uint32_t kStride = 12;

}  // namespace

GraphWindow ChunkCache::join(std::span<const uint32_t> numbers, bool forgets) {
  if (forgets) {
    std::erase_if(chunks_, [&](const auto& held) {
      return !std::ranges::binary_search(numbers, held.first);
    });
  }
  OrderedJobs<GraphChunk> jobs(
      workers_, [&](GraphChunk chunk) { chunks_.emplace(chunk.number, std::move(chunk)); }, 2);
  for (const uint32_t number : numbers) {
    if (chunks_.contains(number)) continue;
    jobs.submit([this, number] { return reader_.chunk(number, parts_); });
  }
  jobs.finish();
  std::vector<const GraphChunk*> chosen;
  chosen.reserve(numbers.size());
  for (const uint32_t number : numbers) chosen.push_back(&chunks_.at(number));
  return join_chunks(chosen);
}

GraphWindow ChunkCache::join_all(const HeadText& head) const {
  std::vector<const GraphChunk*> all;
  all.reserve(chunks_.size());
  for (const auto& [number, chunk] : chunks_) all.push_back(&chunk);
  return join_chunks(all, &head);
}

PathSource source_of(const GraphWindow& window, const std::vector<PathInfo>& paths) {
  return [&](const PathVisitor& visit) {
    for (const PathPiece& piece : window.pieces) visit(paths[piece.path], piece.steps);
  };
}

ChunkWindows::ChunkWindows(ChunkCache& cache, const BubbleOptions& options)
    : cache_(cache),
      order_(cache.reader(), options),
      bubbles_(cache.reader().paths(), order_.bases(), options) {}

void ChunkWindows::load(Ranks ranks, bool forgets) {
  std::vector<uint32_t> numbers;
  for (uint32_t rank = ranks.first; rank < ranks.end; ++rank) {
    numbers.insert(numbers.end(), order_.chunks(rank).begin(), order_.chunks(rank).end());
  }
  std::ranges::sort(numbers);
  window_ = {};
  window_ = cache_.join(numbers, forgets);
  ranks_ = ranks;
  const auto border = [&](uint32_t chunk) {
    if (chunk == kNoChunk) return PathRun::Border::kNone;
    return order_.rank(chunk) < ranks.first ? PathRun::Border::kLow : PathRun::Border::kHigh;
  };
  std::vector<PathRun> runs;
  runs.reserve(window_.pieces.size());
  for (const PathPiece& piece : window_.pieces) {
    runs.push_back(
        {piece.path, piece.first_step, piece.offset, border(piece.before), border(piece.after)});
  }
  bubbles_.load(window_.graph, runs, source_of(window_, cache_.reader().paths()));
}

ChunkWindows::Stretch ChunkWindows::on_path(uint32_t path, uint64_t start, Stretch stretch) const {
  return {std::max(stretch.first, start + 1),
          std::min(stretch.last, add_lengths(start, order_.bases()[path]))};
}

bool ChunkWindows::is_settled(uint32_t path, Stretch stretch) const {
  if (ranks_.end == 0) return false;
  const Stretch settled = bubbles_.settled(path);
  return settled.first <= stretch.first && stretch.last <= settled.last;
}

void ChunkWindows::settle(uint32_t path, uint64_t start, Stretch stretch, Ranks ranks,
                          bool forgets) {
  const Ranks all = order_.closed(order_.ranks_of(path, 0, UINT64_MAX));
  const bool ascends = order_.ranks_of(path, 0, 0).first <=
                       order_.ranks_of(path, order_.bases()[path], UINT64_MAX).first;
  // A stretch that starts on a chunk's first base, or ends on its last, needs the neighbour.
  const Ranks own = order_.ranks_of(path, stretch.first - start - 1, stretch.last - start + 1);
  ranks = {std::min(ranks.first, own.first), std::max(ranks.end, own.end)};
  for (uint32_t more = 1;; more *= 2) {
    ranks = order_.closed({std::max(ranks.first, all.first), std::min(ranks.end, all.end)});
    load(ranks, forgets);
    if (is_settled(path, stretch) || ranks.holds(all)) return;
    const Stretch settled = bubbles_.settled(path);
    const bool is_empty = settled.first > settled.last;
    bool lower = is_empty || settled.first > stretch.first;
    bool higher = is_empty || settled.last < stretch.last;
    if (!ascends) std::swap(lower, higher);
    if (ranks.first == all.first) higher = true;
    if (ranks.end == all.end) lower = true;
    if (lower) ranks.first -= std::min(more, ranks.first);
    if (higher) ranks.end += more;
  }
}

void ChunkWindows::run(const WindowBubbles::Reference& path, std::vector<Stretch> stretches,
                       const std::function<void(Record)>& add) {
  std::ranges::sort(stretches, {}, &Stretch::first);
  Progress progress("finding the bubbles of " + path.contig, path.end - path.start);
  uint64_t done = 0;  // The bubbles that begin before this base have been handed over.
  for (Stretch rest : stretches) {
    rest = on_path(path.path, path.start, {std::max(rest.first, done), rest.last});
    while (rest.first <= rest.last) {
      progress.update(rest.first - path.start);
      if (!is_settled(path.path, {rest.first, rest.first})) {
        const Ranks here = order_.ranks_of(path.path, rest.first - path.start, 0);
        const Ranks ahead =
            order_.ranks_of(path.path, rest.first - path.start, rest.last - path.start);
        settle(path.path, path.start, {rest.first, rest.first},
               {std::max(ahead.first, here.end - std::min(here.end, kStride)),
                std::min(ahead.end, here.first + kStride)},
               true);
        if (!is_settled(path.path, {rest.first, rest.first})) {
          invalid("the index of its chunks does not agree with them");
        }
      }
      const uint64_t last = std::min(rest.last, bubbles_.settled(path.path).last);
      bubbles_.run(path.path, {rest.first, last}, done, add);
      done = rest.first = last + 1;
    }
  }
}

void ChunkWindows::cut(std::vector<std::pair<uint32_t, Stretch>> stretches, bool whole_bubbles,
                       std::vector<WindowBubbles::Cut>& cuts) {
  std::ranges::sort(stretches, {},
                    [](auto& one) { return std::pair(one.first, one.second.first); });
  const std::vector<PathInfo>& paths = cache_.reader().paths();
  std::vector<std::pair<uint32_t, Stretch>> batch;
  const auto finish_batch = [&] {
    if (!batch.empty()) bubbles_.cut(batch, whole_bubbles, source_of(window_, paths), cuts);
    batch.clear();
  };
  for (const auto& [path, asked] : stretches) {
    const uint64_t start = PathName(paths[path], order_.bases()[path]).start;
    const Stretch stretch = on_path(path, start, asked);
    if (stretch.first > stretch.last) continue;
    if (!is_settled(path, stretch)) {
      finish_batch();
      settle(path, start, stretch, {UINT32_MAX, 0}, false);
    }
    batch.emplace_back(path, asked);
  }
  finish_batch();
}

}  // namespace h1fmt::io
