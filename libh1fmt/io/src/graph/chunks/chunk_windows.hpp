// Moves a window along the reference of a chunked graph, and reads only the chunks under it.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "graph/chunks/chunk_order.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

/// The chunks that have been read. The reader and the workers must outlive this.
class ChunkCache {
 public:
  ChunkCache(const ChunkReader& reader, const ChunkParts& parts, Workers& workers)
      : reader_(reader), parts_(parts), workers_(workers) {}

  const ChunkReader& reader() const { return reader_; }
  /// `numbers` ascend. With `forgets`, all other chunks are dropped.
  GraphWindow join(std::span<const uint32_t> numbers, bool forgets);
  /// Of all the chunks held, with the head's lines.
  GraphWindow join_all(const HeadText& head) const;

 private:
  const ChunkReader& reader_;
  ChunkParts parts_;
  Workers& workers_;
  std::map<uint32_t, GraphChunk> chunks_;
};

/// Shows a window's pieces. The arguments must outlive the result.
PathSource source_of(const GraphWindow& window, const std::vector<PathInfo>& paths);

class ChunkWindows {
 public:
  using Stretch = WindowBubbles::Stretch;

  /// The arguments must outlive this.
  ChunkWindows(ChunkCache& cache, const BubbleOptions& options);

  const ChunkOrder& order() const { return order_; }
  const WindowBubbles& bubbles() const { return bubbles_; }

  /// The records of the bubbles that touch some stretches of a reference path, each once and in
  /// order. Memory does not grow with the stretches' length.
  void run(const WindowBubbles::Reference& path, std::vector<Stretch> stretches,
           const std::function<void(Record)>& add);
  /// As WindowBubbles::cut. The cache keeps the chunks that the cuts lie in.
  void cut(std::vector<std::pair<uint32_t, Stretch>> stretches, bool whole_bubbles,
           std::vector<WindowBubbles::Cut>& cuts);

 private:
  /// The part of a stretch that is on the path, which has `start` bases of its contig before it.
  Stretch on_path(uint32_t path, uint64_t start, Stretch stretch) const;
  bool is_settled(uint32_t path, Stretch stretch) const;
  /// Widens a window from `ranks` until the stretch is settled, or the whole path is in it.
  void settle(uint32_t path, uint64_t start, Stretch stretch, Ranks ranks, bool forgets);
  void load(Ranks ranks, bool forgets);

  ChunkCache& cache_;
  ChunkOrder order_;
  WindowBubbles bubbles_;
  Ranks ranks_;
  GraphWindow window_;
};

}  // namespace h1fmt::io
