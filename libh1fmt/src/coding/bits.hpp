// Bit strings. The first bit is the lowest of the first byte, and a value's low bit comes first.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace h1fmt {

class BitWriter {
 public:
  /// `value` has at most `length` bits, and `length` is at most 32.
  void put(uint64_t value, unsigned length) {
    pending_ |= value << pending_bits_;
    for (pending_bits_ += length; pending_bits_ >= 8; pending_bits_ -= 8, pending_ >>= 8) {
      out_.push_back(static_cast<char>(pending_));
    }
  }
  uint64_t size() const { return out_.size() * 8 + pending_bits_; }
  /// Pads the last byte with zeros.
  std::string finish() {
    if (pending_bits_ > 0) put(0, 8 - pending_bits_);
    return std::move(out_);
  }

 private:
  std::string out_;
  uint64_t pending_ = 0;
  unsigned pending_bits_ = 0;
};

/// The `length` bits, at most 32, from bit `offset` on. Bits past the end read as zeros.
inline uint32_t bits_at(std::string_view bytes, uint64_t offset, unsigned length) {
  const uint64_t first = offset / 8;
  uint64_t word = 0;
  if (first + 8 <= bytes.size()) {
#pragma GCC unroll 8
    for (unsigned i = 0; i < 8; ++i) {
      word |= uint64_t{static_cast<uint8_t>((bytes.data() + first)[i])} << (8 * i);
    }
  } else {
    for (uint64_t i = first; i < bytes.size(); ++i) {
      word |= uint64_t{static_cast<uint8_t>(bytes[i])} << (8 * (i - first));
    }
  }
  return static_cast<uint32_t>((word >> (offset % 8)) & ((uint64_t{1} << length) - 1));
}

}  // namespace h1fmt
