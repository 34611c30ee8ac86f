#include "bcf/slot_index.hpp"

#include <algorithm>
#include <map>

#include "streams/bgzf_sink.hpp"

namespace h1fmt::io::bcf {
namespace {

/// Leaves of 2^14 bases, eight bins to a parent, and 2^32 bases in all.
constexpr int kLeafShift = 14, kLevels = 6;

constexpr uint32_t first_bin(int level) { return ((uint32_t{1} << (3 * level)) - 1) / 7; }
/// Past the last bin, htslib keeps a contig's extent and its count of records.
constexpr uint32_t kCountBin = first_bin(kLevels + 1) + 1;

template <class Integer>
void put(Buffer& out, Integer value) {
  store(out.extend(sizeof value), value);
}

/// The low 16 bits of a virtual offset are a place within the block.
constexpr uint64_t virtual_offset(uint64_t block) { return block << 16; }

void put_bin(Buffer& out, uint32_t bin, uint64_t offset, std::initializer_list<uint64_t> chunks) {
  put(out, bin);
  put(out, offset);
  put<uint32_t>(out, chunks.size() / 2);
  for (const uint64_t bound : chunks) put(out, bound);
}

}  // namespace

void SlotIndex::add(size_t contig, uint64_t start, uint64_t stop, uint64_t records,
                    uint64_t reach) {
  Contig& own = contigs_[contig];
  if (own.runs.empty() || reach > own.runs.back().reach) own.runs.push_back({start, reach});
  own.stop = stop;
  own.records += records;
}

void SlotIndex::put_bins(Buffer& out, const Contig& contig) {
  // A reader takes its start from the region's first leaf, or else from the nearest bin to the
  // left among its siblings, then its parent's, and so on. So wherever a run can first be skipped,
  // that leaf needs a bin, and so does the next sibling of each of its ancestors.
  std::map<uint32_t, uint64_t> first_bases;
  for (size_t run = 0; run + 1 < contig.runs.size(); ++run) {
    const uint64_t leaf = (contig.runs[run].reach + (1 << kLeafShift) - 1) >> kLeafShift;
    if (leaf >> (3 * kLevels) != 0) break;
    for (int level = kLevels; level > 0; --level) {
      const int up = 3 * (kLevels - level);
      const uint64_t place = (leaf >> up) + (level < kLevels);
      if (level < kLevels && place % 8 == 0) continue;
      first_bases.emplace(first_bin(level) + place, place << (up + kLeafShift));
    }
  }
  const uint64_t start = virtual_offset(contig.runs[0].start), stop = virtual_offset(contig.stop);
  put<uint32_t>(out, first_bases.size() + 2);
  put_bin(out, 0, start, {start, stop});
  for (const auto& [bin, base] : first_bases) {
    const auto run = std::ranges::upper_bound(contig.runs, base, {}, &Run::reach);
    put_bin(out, bin, run == contig.runs.end() ? stop : virtual_offset(run->start), {});
  }
  put_bin(out, kCountBin, 0, {start, stop, contig.records, 0});
}

std::string SlotIndex::bytes() const {
  Buffer out;
  out.append("CSI\1");
  for (const int32_t value : {kLeafShift, kLevels, 0, static_cast<int32_t>(contigs_.size())}) {
    put(out, value);
  }
  for (const Contig& contig : contigs_) {
    contig.runs.empty() ? put<uint32_t>(out, 0) : put_bins(out, contig);
  }
  put<uint64_t>(out, 0);  // Records without a place.
  std::string blocks;
  append_bgzf_blocks(blocks, out.view(), 0);
  append_bgzf_blocks(blocks, "", 0);
  return blocks;
}

}  // namespace h1fmt::io::bcf
