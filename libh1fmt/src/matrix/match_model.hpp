// Codes a row bit by bit: each haplotype is predicted from its neighbour in the order, by how long
// the two have matched.
#pragma once

#include <vector>

#include "coding/number_model.hpp"
#include "matrix/haplotype_order.hpp"

namespace h1fmt {

class MatchModel {
 public:
  /// For each place in an order, the row since which its haplotype has matched the one before.
  struct Matches {
    std::vector<uint32_t> since;
    uint32_t rows = 0;
  };

  /// The encoder reads `runs` and the decoder fills them. With `sorts`, `matches` is brought up to
  /// the order that sorting on this row gives.
  template <class Coder>
  void code(Coder& coder, Matches& matches, uint32_t minority, bool sorts, std::vector<Run>& runs) {
    const uint32_t width = matches.since.size();
    const uint32_t now = matches.rows;
    std::array<uint32_t, 2> left = {width - minority, minority};
    // Since when this haplotype has matched the last one with a 0, and the last one with a 1.
    std::array<uint32_t, 2> match = {now + 1, now + 1};
    std::array<uint32_t, 2> next = {0, width - minority};
    sorted_.resize(width);
    const uint32_t rarity = size(minority);
    bool last = false;
    uint32_t streak = 0, breaking_age = 0;
    size_t run = 0;
    for (uint32_t place = 0; place < width && (sorts || left[1] > 0); ++place) {
      const uint32_t since = matches.since[place];
      match = {std::max(match[0], since), std::max(match[1], since)};
      bool bit = left[0] == 0;
      if (left[0] > 0 && left[1] > 0) {
        if constexpr (Coder::kEncodes) {
          run += runs[run].end == place;
          bit = place >= runs[run].begin;
        }
        const uint32_t age = size(now - since), side = last * kSizes + age;
        const uint32_t fine_age = std::min<uint32_t>(coarse(now - since), 63);
        const uint32_t other_age = size(now + 1 - match[!last]);
        bit = last ^
              mixer_.code(coder, bit != last,
                          {&counters_[0][(last * 64 + fine_age) * kSizes + rarity],
                           &counters_[1][(side * kSizes + other_age) * kSizes + breaking_age],
                           &counters_[2][(side * kSizes + size(left[0])) * kSizes + size(left[1])],
                           &counters_[3][(side * kSizes + size(streak)) * kSizes +
                                         std::min<uint32_t>(
                                             size(Coder::kEncodes ? run + (place > runs[run].begin)
                                                                  : runs.size()),
                                             15)]},
                          last * kSizes + rarity);
      }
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
    if (!sorts) return;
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
  Mixer<4> mixer_{2 * kSizes, 1023, 16};
};

}  // namespace h1fmt
