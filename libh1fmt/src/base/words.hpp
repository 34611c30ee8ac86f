// Eight bytes of text at a time, which spares the branches that a loop over bytes mispredicts.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace h1fmt {

inline constexpr uint64_t kEachByte = 0x0101010101010101;

/// The first byte is the lowest.
inline uint64_t load_word(const char* bytes) {
  uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return std::endian::native == std::endian::little ? word : __builtin_bswap64(word);
}

inline void store_word(char* bytes, uint64_t word) {
  if (std::endian::native != std::endian::little) word = __builtin_bswap64(word);
  std::memcpy(bytes, &word, sizeof word);
}

/// For a text, and a place, that both have `kSlack` bytes. Returns the end of the copy.
template <size_t kSlack>
[[gnu::always_inline]] inline char* copy_padded(std::string_view text, char* out) {
  std::memcpy(out, text.data(), kSlack);
  if (text.size() > kSlack) std::memcpy(out, text.data(), text.size());
  return out + text.size();
}

/// Copies without a call for the few bytes that most cells have. Returns the end of the copy.
inline char* copy_short(std::string_view text, char* out) {
  const size_t size = text.size();
  const char* const from = text.data();
  if (size > 8) {
    std::memcpy(out, from, size);
  } else if (size >= 4) {
    std::memcpy(out, from, 4);
    std::memcpy(out + size - 4, from + size - 4, 4);
  } else if (size > 0) {
    out[0] = from[0];
    out[size / 2] = from[size / 2];
    out[size - 1] = from[size - 1];
  }
  return out + size;
}

/// The top bit of each byte that is `c`.
constexpr uint64_t bytes_equal(uint64_t word, char c) {
  const uint64_t difference = word ^ (kEachByte * static_cast<uint8_t>(c));
  return ~(((difference & kEachByte * 0x7f) + kEachByte * 0x7f) | difference) & kEachByte * 0x80;
}

/// The top bits of the eight bytes, as one byte.
constexpr uint64_t top_bits(uint64_t word) { return (word >> 7) * 0x0102040810204080 >> 56; }

/// How many digits the word starts with.
constexpr unsigned leading_digits(uint64_t word) {
  const uint64_t values = word ^ kEachByte * '0';
  return std::countr_zero((((values & kEachByte * 0x7f) + kEachByte * 0x76) | values) &
                          kEachByte * 0x80) /
         8;
}

/// The number that the first 1 to 8 bytes spell.
constexpr uint64_t digits_value(uint64_t word, unsigned digits) {
  word = (word & kEachByte * 0x0f) << (64 - 8 * digits);
  word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
  word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
  return (word * 10000 + (word >> 32)) & 0xffffffff;
}

}  // namespace h1fmt
