#include "entropy/mixing.hpp"

#include <utility>

namespace h1fmt {

MixingTables::MixingTables() {
  // 65536 / (1 + e^-x) at x = 0, 0.5, ... 11.
  constexpr std::array<int, 23> kKnots = {32768, 40793, 47911, 53581, 57724, 60565, 62428, 63615,
                                          64357, 64816, 65097, 65269, 65374, 65438, 65476, 65500,
                                          65514, 65523, 65528, 65531, 65533, 65534, 65535};
  for (int x = 0; x <= kMaxLogOdds; ++x) {
    const int chance =
        (kKnots[x / 128] * (128 - x % 128) + kKnots[x / 128 + 1] * (x % 128) + 64) / 128;
    squash[kMaxLogOdds + x] = static_cast<uint16_t>(chance);
    squash[kMaxLogOdds - x] = static_cast<uint16_t>(65536 - chance);
  }
  int x = 0;
  for (int chance = 32768; chance < 65536; ++chance) {
    while (squash[kMaxLogOdds + x] < chance) ++x;
    stretch[chance] = static_cast<int16_t>(x);
    stretch[65535 - chance] = static_cast<int16_t>(-x);
  }
  for (uint32_t seen = 0; seen <= kMaxSeen; ++seen) {
    rate[seen] = static_cast<uint16_t>(131072 / (2 * seen + 3));
    confidence[seen] = (seen > 1) + (seen > 2) + (seen > 4) + (seen > 12) + (seen > 48);
  }
}

const MixingTables& mixing_tables() {
  static const MixingTables tables;
  return tables;
}

CounterMap::Bucket& CounterMap::free_slot(uint32_t key) {
  size_t slot = key >> shift_;
  while (buckets_[slot].key != 0) slot = (slot + 1) & mask_;
  return buckets_[slot];
}

Counter* CounterMap::insert(uint32_t key) {
  if (used_ == kCapacity) {
    std::fill(buckets_.begin(), buckets_.end(), Bucket{});
    used_ = 0;
  } else if (2 * used_ == buckets_.size()) {
    const auto old = std::exchange(buckets_, std::vector<Bucket>(4 * buckets_.size()));
    mask_ = buckets_.size() - 1;
    shift_ -= 2;
    for (const Bucket& bucket : old) {
      if (bucket.key != 0) free_slot(bucket.key) = bucket;
    }
  }
  ++used_;
  Bucket& bucket = free_slot(key);
  bucket.key = key;
  return bucket.counters.data();
}

}  // namespace h1fmt
