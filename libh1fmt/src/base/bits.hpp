// Bit strings. The first bit is the lowest of the first byte, and a value's low bit comes first.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "base/words.hpp"

namespace h1fmt {

class BitWriter {
 public:
  /// `value` has at most `length` bits, and `length` is at most 32.
  void put(uint64_t value, unsigned length) {
    pending_ |= value << pending_bits_;
    pending_bits_ += length;
    if (pending_bits_ < 32) return;
    if (used_ + 4 > out_.size()) out_.resize(2 * used_ + 64);
    char* const bytes = &out_[used_];
#pragma GCC unroll 4
    for (unsigned i = 0; i < 4; ++i) bytes[i] = static_cast<char>(pending_ >> (8 * i));
    used_ += 4;
    pending_ >>= 32;
    pending_bits_ -= 32;
  }
  uint64_t size() const { return used_ * 8 + pending_bits_; }
  /// Pads the last byte with zeros.
  std::string finish() {
    const size_t bytes = (size() + 7) / 8;
    put(0, 32);
    out_.resize(bytes);
    return std::move(out_);
  }

 private:
  std::string out_;
  size_t used_ = 0;
  uint64_t pending_ = 0;
  unsigned pending_bits_ = 0;
};

/// The `length` bits, at most 32, from bit `offset` on. Bits past the end read as zeros.
[[gnu::always_inline]] inline uint32_t bits_at(std::string_view bytes, uint64_t offset,
                                               unsigned length) {
  const uint64_t first = offset / 8;
  uint64_t word = 0;
  if (first + 8 <= bytes.size()) [[likely]] {
    word = load_word(bytes.data() + first);
  } else {
    for (uint64_t i = first; i < bytes.size(); ++i) {
      word |= uint64_t{static_cast<uint8_t>(bytes[i])} << (8 * (i - first));
    }
  }
  return static_cast<uint32_t>((word >> (offset % 8)) & ((uint64_t{1} << length) - 1));
}

}  // namespace h1fmt
