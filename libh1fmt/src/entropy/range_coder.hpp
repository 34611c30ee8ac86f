// A binary range coder. Encoder and decoder have one interface, so a model is written once:
// each call takes the value to encode, which the decoder ignores, and returns the value coded.
// See spec/codecs.md, "The range decoder".
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace h1fmt {

inline constexpr uint32_t kRangeFloor = 1U << 24;

class RangeEncoder {
 public:
  static constexpr bool kEncodes = true;

  /// `chance_of_one` is in 1 .. 65535, out of 65536.
  bool bit(uint32_t chance_of_one, bool value) {
    const auto bound = static_cast<uint32_t>((uint64_t{range_} * chance_of_one) >> 16);
    low_ += value ? 0 : bound;
    range_ = value ? bound : range_ - bound;
    while (range_ < kRangeFloor) shift();
    return value;
  }

  /// One of `count` equally likely values; `count` is in 1 .. 65536.
  uint32_t uniform(uint32_t count, uint32_t value) {
    range_ /= count;
    low_ += uint64_t{value} * range_;
    while (range_ < kRangeFloor) shift();
    return value;
  }

  /// The decoder reads zeros past the end, so trailing zeros are left out.
  std::string finish() {
    low_ = (low_ + kRangeFloor - 1) & ~uint64_t{kRangeFloor - 1};
    shift();
    while (!out_.empty() && out_.back() == 0) out_.pop_back();
    return std::move(out_);
  }

 private:
  void shift() {
    if (low_ >> 32) {
      for (size_t i = out_.size(); i-- > 0;) {
        out_[i] = static_cast<char>(static_cast<uint8_t>(out_[i]) + 1);
        if (out_[i] != 0) break;
      }
    }
    out_.push_back(static_cast<char>(low_ >> 24));
    low_ = (low_ & (kRangeFloor - 1)) << 8;
    range_ <<= 8;
  }

  uint64_t low_ = 0;
  uint32_t range_ = UINT32_MAX;
  std::string out_;
};

/// Any bytes decode to something: the caller bounds the number of values and checks them.
class RangeDecoder {
 public:
  static constexpr bool kEncodes = false;

  explicit RangeDecoder(std::string_view bytes) : bytes_(bytes) {
    for (int i = 0; i < 4; ++i) code_ = code_ << 8 | next_byte();
  }

  bool bit(uint32_t chance_of_one, bool /*value*/ = false) {
    const auto bound = static_cast<uint32_t>((uint64_t{range_} * chance_of_one) >> 16);
    const bool value = code_ < bound;
    code_ -= value ? 0 : bound;
    range_ = value ? bound : range_ - bound;
    refill();
    return value;
  }

  uint32_t uniform(uint32_t count, uint32_t /*value*/ = 0) {
    range_ /= count;
    const uint32_t value = std::min(code_ / range_, count - 1);
    code_ -= value * range_;
    refill();
    return value;
  }

 private:
  uint32_t next_byte() { return next_ < bytes_.size() ? static_cast<uint8_t>(bytes_[next_++]) : 0; }
  void refill() {
    for (; range_ < kRangeFloor; range_ <<= 8) code_ = code_ << 8 | next_byte();
  }

  std::string_view bytes_;
  size_t next_ = 0;
  uint32_t code_ = 0;
  uint32_t range_ = UINT32_MAX;
};

}  // namespace h1fmt
