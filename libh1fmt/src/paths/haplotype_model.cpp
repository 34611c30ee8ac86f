#include "paths/haplotype_model.hpp"

#include <algorithm>

#include "paths/haplotype_coding.hpp"

namespace h1fmt {

HaplotypeModel::HaplotypeModel(const EdgeMap& edges)
    : edges_(edges),
      latest_(size_t{2} * edges.node_count()),
      by_arc_(edges.arcs().size()),
      streaks_(edges.arcs().size()) {}

void HaplotypeModel::start_batch(uint64_t steps) {
  for (const Step fork : visited_forks_) {
    latest_[fork] = {};
    const uint32_t first = edges_.first_arc(fork);
    const uint32_t asked = std::min(edges_.first_arc(fork + 1) - first, kAskedArcs);
    std::fill_n(by_arc_.begin() + first, asked, std::array<Counter, 4>());
    // Only forks with two ways keep streaks.
    std::fill_n(streaks_.begin() + first, 2, 0);
  }
  visited_forks_.clear();
  ways_taken_.assign(1, EdgeMap::kNoArc);
  ways_taken_.reserve(std::min(steps, kTrustedSteps));
  groups_.assign(1, {});
  groups_.reserve(std::min(steps, kTrustedSteps) / 4);
  by_guide_.assign(size_t{kAdvices} * kRunLevels * kMissLevels, {});
  by_streak_.assign(size_t{kStreakLevels} * kRunLevels, {});
  mixer_.emplace(kAdvices, kMixerMemory, kMixerRateShift);
  numbers_.emplace(kNumberDepth);
}

void HaplotypeModel::decode(RangeDecoder& coder, std::span<Step> path) {
  if (path.empty()) return;
  if (latest_.empty()) corrupt("path-edge", "a path has steps in a graph without nodes");
  if (code_path(coder, path, false)) turn_round(path);
}

}  // namespace h1fmt
