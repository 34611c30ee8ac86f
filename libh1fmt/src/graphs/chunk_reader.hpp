// What a ChunkReader holds.
#pragma once

#include <vector>

#include "paths/chunk_sections.hpp"

namespace h1fmt {

struct ChunkReader::State {
  explicit State(Container opened);

  std::vector<Stage> page(uint64_t number) const;

  Container file;
  std::vector<const SectionEntry*> chunks, pages;
  bool stores_paths = false;
  std::vector<PathInfo> paths;
  ChunkMap map;
};

}  // namespace h1fmt
