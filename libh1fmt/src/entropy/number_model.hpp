// Codes integers under N contexts at once.
// See spec/codecs.md, "NumberModel".
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "entropy/mixing.hpp"

namespace h1fmt {

/// A number's magnitude and the two bits after its leading one: about five steps to an e-fold.
constexpr uint64_t coarse(uint64_t value) {
  const auto length = static_cast<unsigned>(std::bit_width(value));
  return length <= 3 ? value : 4 * (length - 3) + (value >> (length - 3));
}

/// A number is its bit length, then the bits below its leading one, from the top. Decisions that
/// would lead above a maximum known to both sides are not coded.
template <size_t N>
class NumberModel {
 public:
  using Contexts = std::array<uint64_t, N>;

  /// The first `depth` bits below the leading one are modelled, and the rest taken as random.
  explicit NumberModel(unsigned depth) : depth_(depth) {}

  template <class Coder>
  uint64_t code(Coder& coder, uint64_t value, uint64_t maximum, const Contexts& contexts) {
    if (maximum == 0) return 0;
    const uint64_t longest = std::bit_width(maximum);
    const uint64_t length =
        code_bits(coder, std::bit_width(value), longest, std::bit_width(longest),
                  std::bit_width(longest), contexts, 128 + std::bit_width(longest), 0);
    if (length <= 1) return length;
    const uint64_t leading_one = uint64_t{1} << (length - 1);
    return leading_one + code_bits(coder, value - leading_one,
                                   std::min(maximum - leading_one, leading_one - 1), length - 1,
                                   depth_, contexts, length, 7);
  }

  /// A yes or no, under the same contexts and a `kind` below 15.
  template <class Coder>
  bool code_flag(Coder& coder, bool flag, unsigned kind, const Contexts& contexts) {
    std::array<Counter*, N> counters;
    for (size_t i = 0; i < N; ++i) counters[i] = maps_[i].bucket(fold(contexts[i], 0)) + kind;
    return mixer_.code(coder, flag, counters, 15 + kind);
  }

 private:
  template <class Coder>
  uint64_t code_bits(Coder& coder, uint64_t value, uint64_t maximum, unsigned bits,
                     unsigned modelled, const Contexts& contexts, uint64_t tag, unsigned sets) {
    uint64_t result = 0;
    std::array<Counter*, N> buckets{};
    unsigned node = 0;
    for (unsigned done = 0; bits > 0 && done < modelled; ++done) {
      if (done % 4 == 0) {
        const uint64_t group = (result >> bits << 4 | done / 4) << 8 | tag;
        for (size_t i = 0; i < N; ++i) buckets[i] = maps_[i].bucket(fold(contexts[i], group));
        node = 1;
      }
      const uint64_t place = uint64_t{1} << --bits;
      bool bit = false;
      if (result + place <= maximum) {
        std::array<Counter*, N> counters;
        for (size_t i = 0; i < N; ++i) counters[i] = buckets[i] + node - 1;
        bit = mixer_.code(coder, (value & place) != 0, counters, sets + std::min(done, 7U));
      }
      result += bit ? place : 0;
      node = 2 * node + bit;
    }
    while (bits > 0) {
      const unsigned taken = std::min(bits, 12U);
      bits -= taken;
      const uint64_t mask = (1U << taken) - 1;
      const uint64_t choices = std::min((maximum - result) >> bits, mask) + 1;
      result += uint64_t{coder.uniform(choices, value >> bits & mask)} << bits;
    }
    return result;
  }

  unsigned depth_;
  std::array<CounterMap, N> maps_;
  Mixer<N> mixer_{30, 255, 14};
};

}  // namespace h1fmt
