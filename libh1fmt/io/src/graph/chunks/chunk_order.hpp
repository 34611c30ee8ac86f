// Lines a graph's chunks up along its reference, and finds the borders at which a window may end.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "h1fmt/bubbles.hpp"
#include "h1fmt/graph_chunks.hpp"

namespace h1fmt::io {

/// The ranks from `first` up to `end`.
struct Ranks {
  uint32_t first = 0, end = 0;

  bool holds(Ranks other) const { return first <= other.first && other.end <= end; }
};

/// Each chunk that the reference visits has a *rank* of its own. Any other shares that of the chunk
/// from which a path first comes to it. Only the index is read.
class ChunkOrder {
 public:
  ChunkOrder(const ChunkReader& reader, const BubbleOptions& options);

  /// The length of each path.
  const std::vector<uint64_t>& bases() const { return bases_; }
  /// The paths that never come near the reference.
  uint64_t stray_paths() const { return stray_paths_; }

  std::span<const uint32_t> chunks(uint32_t rank) const { return chunks_[rank]; }
  uint32_t rank(uint32_t chunk) const { return ranks_[chunk]; }
  /// Where a reference path has its bases `first` to `last`, which count along it from 1.
  Ranks ranks_of(uint32_t path, uint64_t first, uint64_t last) const;
  /// The bases that a reference path has in a chunk, counted so; none if `first` is past `last`.
  WindowBubbles::Stretch bases_in(uint32_t path, uint32_t chunk) const;
  /// Widened until both borders are fit for a window.
  Ranks closed(Ranks ranks) const;

 private:
  static constexpr uint32_t kNoRank = UINT32_MAX;
  struct Stop {
    uint32_t chunk;
    uint64_t end;  ///< The path's bases up to here.
  };

  void rank_reference(const ChunkReader& reader, const BubbleOptions& options);
  /// False if none of the chunks has a rank yet.
  bool add_route(std::vector<uint32_t> route, bool is_reference);
  void spoil(uint32_t a, uint32_t b);

  std::vector<uint64_t> bases_;
  std::map<uint32_t, std::vector<Stop>> stops_;  ///< Of the reference paths.
  std::vector<uint32_t> ranks_;
  std::vector<std::vector<uint32_t>> chunks_;
  /// For the border before each rank. Spoilers are first held as differences.
  std::vector<int64_t> spoilers_;
  std::vector<uint32_t> crossings_, reference_crossings_;
  uint64_t stray_paths_ = 0;
};

}  // namespace h1fmt::io
