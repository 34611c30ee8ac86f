// Codes a row bit by bit: each haplotype is predicted from its neighbour in the order, by how long
// the two have matched. This is `mixed` in spec/matrix.md, whose A to D are the four counters.
#pragma once

#include <vector>

#include "entropy/number_model.hpp"
#include "rows/haplotype_order.hpp"

namespace h1fmt {

class MatchModel {
 public:
  /// For each place in an order, the row since which its haplotype has matched the one before.
  struct Matches {
    std::vector<uint32_t> since;
    uint32_t rows = 0;
  };

  /// The encoder reads `runs` and the decoder fills them. `matches` is brought up to the order
  /// that sorting on this row gives.
  template <class Coder>
  void code(Coder& coder, Matches& matches, uint32_t minority, std::vector<Run>& runs) {
    const uint32_t width = matches.since.size();
    const uint32_t now = matches.rows;
    std::array<uint32_t, 2> left = {width - minority, minority};
    // Since when this haplotype has matched the last one with a 0, and the last one with a 1.
    std::array<uint32_t, 2> match = {now + 1, now + 1};
    std::array<uint32_t, 2> next = {0, width - minority};
    sorted_.resize(width);
    const uint32_t rarity = size(minority);
    bool last = false;
    uint32_t streak = 0, breaking_age = 0, runs_begun = 0;
    const Run* run = runs.data();
    for (uint32_t place = 0; place < width; ++place) {
      const uint32_t since = matches.since[place];
      match = {std::max(match[0], since), std::max(match[1], since)};
      bool bit = left[0] == 0;
      if (left[0] > 0 && left[1] > 0) {
        if constexpr (Coder::kEncodes) {
          run += run->end == place;
          bit = place >= run->begin;
        }
        const uint32_t side = last * kSizes + size(now - since);
        const uint32_t fine_age = std::min<uint32_t>(coarse(now - since), 63);
        const uint32_t other_age = size(now + 1 - match[!last]);
        const auto counter = [&](size_t input, uint32_t a, uint32_t b) {
          return &counters_[input][(side * kSizes + a) * kSizes + b];
        };
        // Each knows the last bit and how long the neighbour has matched, and one thing more:
        // how rare the allele is,
        Counter* const by_rarity = &counters_[0][(last * 64 + fine_age) * kSizes + rarity];
        // how near a relative has the other bit, and what match the last change broke,
        Counter* const by_relatives = counter(1, other_age, breaking_age);
        // how many zeros and ones are still to come,
        Counter* const by_remainder = counter(2, size(left[0]), size(left[1]));
        // and how long this run is, and how many came before it.
        Counter* const by_runs = counter(3, size(streak), size(runs_begun));
        const bool changes =
            mixer_.code(coder, bit != last, {by_rarity, by_relatives, by_remainder, by_runs},
                        last * kSizes + rarity);
        bit = last != changes;
      }
      runs_begun += bit && !last;
      if constexpr (!Coder::kEncodes) {
        if (bit && !last) runs.push_back({place, place});
        if (bit) ++runs.back().end;
      }
      if (bit != last) breaking_age = size(now - since);
      streak = bit == last ? streak + 1 : 0;
      last = bit;
      --left[bit];
      sorted_[next[bit]++] = match[bit];
      match[bit] = 0;
    }
    matches.since.swap(sorted_);
    ++matches.rows;
  }

 private:
  static constexpr uint32_t kSizes = 16;
  static uint32_t size(uint32_t value) {
    return std::min<uint32_t>(std::bit_width(value), kSizes - 1);
  }

  std::vector<uint32_t> sorted_;
  std::array<std::array<Counter, 2 * kSizes * kSizes * kSizes>, 4> counters_;
  /// A set of weights for each last bit and rarity; the other two are as spec/matrix.md fixes them.
  Mixer<4> mixer_{2 * kSizes, 1023, 16};
};

}  // namespace h1fmt
