// Adaptive probabilities and their logistic mixing, in integers throughout.
// See spec/codecs.md, "Counter" to "CounterMap".
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace h1fmt {

/// Log-odds are in units of 1/256 and lie within ±kMaxLogOdds.
inline constexpr int kMaxLogOdds = 2815;
inline constexpr uint32_t kMaxSeen = 1023;

struct MixingTables {
  MixingTables();
  std::array<uint16_t, 2 * kMaxLogOdds + 1> squash;
  std::array<int16_t, 65536> stretch;
  std::array<uint16_t, kMaxSeen + 1> rate;
  std::array<uint8_t, kMaxSeen + 1> confidence;
};
const MixingTables& mixing_tables();

/// The chance of a one, in 22 bits, above the number of bits seen, in 10.
struct Counter {
  uint32_t state = 1U << 31;

  uint32_t seen() const { return state & kMaxSeen; }
  /// Out of 65536, fit for the range coder.
  uint32_t chance() const { return std::max(state >> 16, 1U); }
  /// An average of all the bits at first, then of about the last `memory`.
  void learn(bool bit, uint32_t memory, const MixingTables& tables) {
    const int64_t gap = (bit ? 0x3fffff : 0) - int64_t{state >> 10};
    const uint32_t count = seen();
    state += (static_cast<uint32_t>((gap * tables.rate[count]) >> 16) << 10) + (count < memory);
  }
};

/// Weighs the opinions of N counters. Each weight set keeps a weight for each input and for each
/// level of that input's confidence, so that a counter which has seen little can count for little.
template <size_t N>
class Mixer {
 public:
  static constexpr size_t kConfidenceLevels = 6;

  /// A smaller `rate_shift` learns faster.
  Mixer(size_t weight_sets, uint32_t memory, unsigned rate_shift)
      : weights_(weight_sets * N * kConfidenceLevels, 65536 / N),
        memory_(memory),
        rate_shift_(rate_shift) {}

  /// Codes one bit, then trains the weights and the counters on it.
  template <class Coder>
  [[gnu::always_inline]] bool code(Coder& coder, bool bit, const std::array<Counter*, N>& counters,
                                   size_t weight_set) {
    int64_t* const set = &weights_[weight_set * N * kConfidenceLevels];
    std::array<int64_t*, N> weights;
    std::array<int64_t, N> inputs;
    int64_t sum = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < N; ++i) {
      inputs[i] = tables_.stretch[counters[i]->state >> 16];
      weights[i] = set + i * kConfidenceLevels + tables_.confidence[counters[i]->seen()];
      sum += *weights[i] * inputs[i];
    }
    const int64_t log_odds = std::clamp<int64_t>(sum >> 16, -kMaxLogOdds, kMaxLogOdds);
    const uint32_t chance = tables_.squash[log_odds + kMaxLogOdds];
    bit = coder.bit(chance, bit);
    const int64_t error = (int64_t{bit} << 16) - chance;
    const int64_t half = int64_t{1} << (rate_shift_ - 1);
#pragma GCC unroll 8
    for (size_t i = 0; i < N; ++i) {
      *weights[i] += (inputs[i] * error + half) >> rate_shift_;
      counters[i]->learn(bit, memory_, tables_);
    }
    return bit;
  }

 private:
  const MixingTables& tables_ = mixing_tables();
  std::vector<int64_t> weights_;
  uint32_t memory_;
  unsigned rate_shift_;
};

/// Folds one more value into a context.
constexpr uint64_t fold(uint64_t context, uint64_t value) {
  const uint64_t product = (context + value + 1) * 0x9E3779B97F4A7C15;
  return product ^ (product >> 32);
}

/// Gives each context a bucket of 15 counters: a binary tree four decisions deep.
class CounterMap {
 public:
  static constexpr size_t kCapacity = size_t{1} << 17;

  /// Valid until the next call. A map that is full is emptied to take a new context.
  Counter* bucket(uint64_t context) {
    const uint32_t key = static_cast<uint32_t>(context >> 32) | 1;
    for (size_t slot = key >> shift_;; slot = (slot + 1) & mask_) {
      if (buckets_[slot].key == key) return buckets_[slot].counters.data();
      if (buckets_[slot].key == 0) return insert(key);
    }
  }

 private:
  struct alignas(64) Bucket {
    uint32_t key = 0;
    std::array<Counter, 15> counters;
  };
  Counter* insert(uint32_t key);
  Bucket& free_slot(uint32_t key);

  std::vector<Bucket> buckets_ = std::vector<Bucket>(64);
  size_t mask_ = 63;
  unsigned shift_ = 26;
  size_t used_ = 0;
};

}  // namespace h1fmt
