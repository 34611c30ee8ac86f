#include <algorithm>
#include <tuple>

#include "h1fmt/query.hpp"
#include "h1fmt/selection.hpp"

namespace h1fmt {

RegionSet::RegionSet(std::vector<Region> regions) : is_everything_(false) {
  std::ranges::sort(regions, {}, &Region::first);
  for (const Region& region : regions) {
    if (region.first > region.last) continue;
    auto& stretches = stretches_[region.contig];
    if (stretches.empty() || stretches.back().second < region.first) {
      stretches.emplace_back(region.first, region.last);
    }
    stretches.back().second = std::max(stretches.back().second, region.last);
  }
}

bool RegionSet::overlaps(std::string_view contig, uint64_t first, uint64_t last) const {
  if (is_everything_) return true;
  const auto found = stretches_.find(contig);
  if (found == stretches_.end()) return false;
  const auto next =
      std::ranges::lower_bound(found->second, first, {}, &std::pair<uint64_t, uint64_t>::second);
  return next != found->second.end() && next->first <= last;
}

bool RegionSet::overlaps(const BlockSummary& block) const {
  return std::ranges::any_of(block.ranges, [&](const ContigRange& range) {
    return overlaps(range.contig, range.first, range.last);
  });
}

bool RegionSet::overlaps(Block& block, size_t record) const {
  if (is_everything_) return true;
  const uint64_t position = block.position(record);
  return overlaps(block.contig(record), position, position + block.span(record) - 1);
}

void for_each_record(const MatrixReader& reader, const RegionSet& regions,
                     const std::function<void(Block&, size_t)>& visit) {
  Selection(regions).for_each_record(reader, visit);
}

}  // namespace h1fmt
