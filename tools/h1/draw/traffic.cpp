#include "h1/draw/traffic.hpp"

#include <algorithm>
#include <utility>

namespace h1 {

using namespace h1fmt;

namespace {

/// Each from its first place up to its second.
using Ranges = std::vector<std::pair<uint32_t, uint32_t>>;

void count_once(Ranges& ranges, std::vector<uint64_t>& counts) {
  std::ranges::sort(ranges);
  uint32_t next = 0;
  for (const auto& [first, end] : ranges) {
    for (next = std::max(next, first); next < end; ++next) ++counts[next];
  }
}

}  // namespace

std::vector<Traffic> count_traffic(const DualGraph& dual) {
  const Cohort& cohort = dual.cohort();
  const std::vector<Detour>& detours = dual.map().detours;
  std::vector<Traffic> all;
  for (const Backbone& backbone : dual.map().backbones) {
    all.push_back({0, std::vector<uint64_t>(backbone.cuts.size()),
                   std::vector<uint64_t>(backbone.segments.size())});
  }
  std::vector<std::vector<uint32_t>> lacking_calls(all.size());
  for (uint32_t allele = 0; allele < detours.size(); ++allele) {
    const Move move = detours[allele].move;
    if (move == Move::kNone || move == Move::kNote || move == Move::kSide) continue;
    if (!cohort.missing[cohort.alleles[allele].site].empty())
      lacking_calls[detours[allele].backbone].push_back(allele);
  }
  dual.for_each_walk([&](const Walk& walk) {
    Ranges cuts, segments;
    const auto bypass = [&](const Detour& detour) {
      if (detour.move != Move::kSide && detour.move != Move::kRepeat)
        cuts.emplace_back(detour.first, detour.rejoins() + 1);
    };
    for (const uint32_t allele : walk.alleles) bypass(detours[allele]);
    for (const uint32_t allele : lacking_calls[walk.backbone]) {
      const uint32_t ploidy = cohort.site_of(allele).ploidy;
      const Row& missing = cohort.missing[cohort.alleles[allele].site];
      if (walk.slot >= ploidy || !missing.contains(walk.sample * ploidy + walk.slot)) continue;
      const Detour& detour = detours[allele];
      bypass(detour);
      const uint32_t first = detour.first - (detour.count == 0 && detour.first > 0);
      segments.emplace_back(first, std::max(first + 1, detour.rejoins()));
    }
    Traffic& traffic = all[walk.backbone];
    ++traffic.walks;
    count_once(cuts, traffic.bypassing);
    count_once(segments, traffic.missing);
  });
  return all;
}

}  // namespace h1
