// The strong DNA method: two contexts, and the best earlier repeat on each strand, mixed.
#pragma once

#include <array>
#include <bit>
#include <vector>

#include "entropy/mixing.hpp"
#include "entropy/range_coder.hpp"

namespace h1fmt {

inline constexpr unsigned kRepeatSeed = 12;
inline constexpr unsigned kShortOrder = 4, kLongOrder = 11;

constexpr uint32_t last_bases(uint32_t history, unsigned count) {
  return history & ((1U << 2 * count) - 1);
}

/// Follows an earlier stretch through its mismatches.
struct DnaRepeat {
  static constexpr uint32_t kAllMissed = UINT32_MAX;
  static constexpr unsigned kStates = 17 * 4 * 4;

  int direction;                 ///< 1 on this strand, -1 on the other.
  int64_t next = -1;             ///< The position that predicts the next base; negative if none.
  uint32_t misses = kAllMissed;  ///< Of the last 32 predictions, the latest lowest.

  unsigned base_at(const uint8_t* bases, int64_t position) const {
    return direction > 0 ? bases[position] : 3 - bases[position];
  }
  unsigned guess(const uint8_t* bases) const { return next < 0 ? 0 : base_at(bases, next); }
  unsigned doubt() const { return std::min(std::popcount(misses), 16); }
  unsigned state(const uint8_t* bases) const {
    return (doubt() * 4 + (misses & 3)) * 4 + guess(bases);
  }

  void advance(const uint8_t* bases, unsigned base) {
    misses = next < 0 ? kAllMissed : misses << 1 | (guess(bases) != base);
    if (next >= 0) next += direction;
  }

  /// Moves to `candidate` if it would have predicted the last 32 of the `known` bases better.
  void consider(const uint8_t* bases, int64_t known, int64_t candidate) {
    if (misses == 0 || candidate == next || candidate < 32 || candidate + 32 >= known) return;
    uint32_t missed = 0;
    for (int back = 32; back > 0; --back) {
      missed = missed << 1 | (base_at(bases, candidate - direction * back) != bases[known - back]);
    }
    if (std::popcount(missed) >= std::popcount(misses)) return;
    next = candidate;
    misses = missed;
  }
};

/// Encodes `bases`, which are 0 to 3, or decodes into them.
template <class Coder>
void code_bases(Coder& coder, std::vector<uint8_t>& codes) {
  using Tree = std::array<Counter, 3>;
  const unsigned bits = std::min<unsigned>(std::bit_width(codes.size()) + 1, 2 * kLongOrder);
  const auto slot = [](uint32_t key, unsigned width) {
    return ((key * 0x9E3779B1) & ((1U << 2 * kRepeatSeed) - 1)) >> (2 * kRepeatSeed - width);
  };
  std::vector<Tree> short_contexts(1U << 2 * kShortOrder), long_contexts(size_t{1} << bits);
  std::vector<Tree> by_forward(DnaRepeat::kStates), by_backward(DnaRepeat::kStates),
      by_both(81 * 16);
  std::vector<uint32_t> seed_ends(size_t{4} << bits);
  Mixer<5> mixer(3 * 9, kMaxSeen, 17);
  DnaRepeat forward{1}, backward{-1};
  uint32_t history = 0, other_strand = 0;
  uint8_t* const bases = codes.data();

  for (size_t i = 0; i < codes.size(); ++i) {
    const unsigned doubts = forward.doubt() / 2 * 9 + backward.doubt() / 2;
    const std::array<Tree*, 5> trees = {
        &short_contexts[last_bases(history, kShortOrder)],
        &long_contexts[slot(last_bases(history, kLongOrder) << 2, bits)],
        &by_forward[forward.state(bases)], &by_backward[backward.state(bases)],
        &by_both[doubts * 16 + forward.guess(bases) * 4 + backward.guess(bases)]};
    const unsigned weight_set = std::min(forward.doubt(), backward.doubt()) / 2 * 3;
    const auto code_bit = [&](unsigned node, bool bit) -> unsigned {
      std::array<Counter*, 5> counters;
      for (size_t k = 0; k < 5; ++k) counters[k] = &(*trees[k])[node];
      return mixer.code(coder, bit, counters, weight_set + node);
    };
    const unsigned high = code_bit(0, (bases[i] & 2) != 0);
    const unsigned base = 2 * high + code_bit(1 + high, (bases[i] & 1) != 0);
    bases[i] = static_cast<uint8_t>(base);

    history = last_bases(history << 2 | base, kRepeatSeed);
    other_strand = other_strand >> 2 | (3 - base) << (2 * kRepeatSeed - 2);
    const auto known = static_cast<int64_t>(i + 1);
    forward.advance(bases, base);
    backward.advance(bases, base);
    forward.consider(bases, known, seed_ends[slot(history, bits + 2)]);
    backward.consider(bases, known,
                      int64_t{seed_ends[slot(other_strand, bits + 2)]} - kRepeatSeed - 1);
    seed_ends[slot(history, bits + 2)] = static_cast<uint32_t>(known);
  }
}

}  // namespace h1fmt
