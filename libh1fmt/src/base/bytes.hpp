// Little-endian integers, varints and strings.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "h1fmt/error.hpp"
#include "h1fmt/limits.hpp"

namespace h1fmt {

inline void put_fixed(std::string& out, uint64_t value, unsigned bytes) {
  for (unsigned i = 0; i < bytes; ++i) out.push_back(static_cast<char>(value >> (8 * i)));
}

inline void put_varint(std::string& out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) out.push_back(static_cast<char>(value | 0x80));
  out.push_back(static_cast<char>(value));
}

inline void put_string(std::string& out, std::string_view text) {
  put_varint(out, text.size());
  out.append(text);
}

/// Maps a difference modulo 2^64 to a small number: 0, -1, 1, -2 become 0, 1, 2, 3.
constexpr uint64_t zigzag(uint64_t difference) {
  return (difference << 1) ^ (0 - (difference >> 63));
}
constexpr uint64_t unzigzag(uint64_t code) { return (code >> 1) ^ (0 - (code & 1)); }

class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  size_t remaining() const { return rest_.size(); }
  bool at_end() const { return rest_.empty(); }

  std::string_view bytes(uint64_t length) {
    if (length > rest_.size()) corrupt("payload-size", "the data ends too early");
    const std::string_view taken = rest_.substr(0, length);
    rest_.remove_prefix(length);
    return taken;
  }
  std::string_view rest() { return bytes(rest_.size()); }
  std::string_view string() { return bytes(varint()); }
  uint8_t byte() { return static_cast<uint8_t>(bytes(1)[0]); }

  uint64_t fixed(unsigned length) {
    uint64_t value = 0;
    for (unsigned i = 0; i < length; ++i) value |= uint64_t{byte()} << (8 * i);
    return value;
  }

  uint64_t varint() {
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const uint64_t next = byte();
      if (shift == 63 && next > 1) corrupt("varint", "a number does not fit 64 bits");
      value |= (next & 0x7f) << shift;
      if (next < 0x80) return value;
    }
  }

  /// The number of items that follow, each of which takes at least one byte.
  uint64_t count() {
    const uint64_t value = varint();
    if (value > rest_.size()) corrupt("payload-size", "a count is larger than the data after it");
    return value;
  }

  void expect_end() const {
    if (!rest_.empty()) corrupt("payload-size", "bytes are left over");
  }

 private:
  std::string_view rest_;
};

}  // namespace h1fmt
