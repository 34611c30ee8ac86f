// Prints the numbers that fill the gaps of shapes, eight digits at a time.
#pragma once

#include <algorithm>

#include "base/words.hpp"

namespace h1fmt {

/// The digits of a number below 10^8, as the bytes of a word from 0 to 9. The first is the lowest.
constexpr uint64_t eight_digits(uint64_t number) {
  // Each step halves the lanes. The factors divide a lane by 100 and by 10, exactly.
  uint64_t word = number / 10000 | number % 10000 << 32;
  uint64_t high = word * 10486 >> 20 & 0x0000007f0000007f;
  word = high | (word - 100 * high) << 16;
  high = word * 103 >> 10 & 0x000f000f000f000f;
  return high | (word - 10 * high) << 8;
}

/// `value` over 10^`scale`, with at least `width` digits before the point; both are at most 18.
/// With `trims`, the fraction loses the zeros at its end. May write 9 bytes past the end.
inline char* print_decimal(char* out, uint64_t value, unsigned scale, unsigned width, bool trims) {
  constexpr uint64_t kEight = 100'000'000, kZeros = kEachByte * '0';
  if (value < kEight && scale + width <= 8) {
    const uint64_t digits = eight_digits(value);
    const unsigned skipped = std::min<unsigned>(std::countr_zero(digits) / 8, 8 - scale - width);
    store_word(out, (digits | kZeros) >> (8 * skipped));
    out += 8 - skipped - scale;
    *out = '.';
    store_word(out + 1, (digits | kZeros) >> (8 * (8 - scale) % 64));
    if (trims) scale -= std::min<unsigned>(scale, std::countl_zero(digits) / 8);
    return out + scale + (scale > 0);
  }
  char digits[40];
  const char* first = std::end(digits);
  for (char* word = std::end(digits); value != 0 || word + scale + width > std::end(digits);) {
    word -= 8;
    const uint64_t eight = eight_digits(value % kEight);
    store_word(word, eight | kZeros);
    if (eight != 0) first = word + std::countr_zero(eight) / 8;
    value /= kEight;
  }
  const char* const point = std::end(digits) - scale;
  out = copy_short({std::min(first, point - width), point}, out);
  while (trims && scale > 0 && point[scale - 1] == '0') --scale;
  *out = '.';
  return scale == 0 ? out : copy_short({point, scale}, out + 1);
}

}  // namespace h1fmt
