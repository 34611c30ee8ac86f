// All the chunks of a file as one graph in memory, for GraphReader.
#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "paths/chunk_sections.hpp"
#include "paths/sections.hpp"

namespace h1fmt {

class JoinedChunks {
 public:
  explicit JoinedChunks(const Container& file) : reader_(file) {}

  const ChunkReader& reader() const { return reader_; }
  /// Without `sequence_ends`.
  Topology topology() const;
  StringList sequences() const;
  GraphText text(bool node_tails) const;
  /// Valid until the next call. `edges` are those of `topology`.
  std::span<const Step> steps(uint32_t path, const EdgeMap& edges);
  /// The paths that visit a node, with repeats.
  std::vector<uint32_t> visitors(uint32_t node, std::string_view name) const;

 private:
  GraphWindow join(ChunkParts parts) const;
  void load_paths(uint32_t first, uint32_t end, const EdgeMap& edges);

  ChunkReader reader_;
  /// The steps of the paths from `first_held_` on.
  std::vector<std::vector<Step>> held_;
  uint32_t first_held_ = 0;
};

}  // namespace h1fmt
