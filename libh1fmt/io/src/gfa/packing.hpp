// Numbers, texts and steps as bytes for a temporary file. No reader but this process sees them, so
// nothing is checked.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "h1fmt/graph.hpp"

namespace h1fmt::gfa {

class Packer {
 public:
  Packer& number(uint64_t value) {
    for (; value >= 0x80; value >>= 7) bytes += static_cast<char>(value | 0x80);
    bytes += static_cast<char>(value);
    return *this;
  }
  Packer& text(std::string_view text) {
    number(text.size()).bytes += text;
    return *this;
  }
  /// Without their number. A step near the one before it takes one byte, and any other five.
  Packer& steps(std::span<const Step> steps) {
    for (Step before = 0; !steps.empty();) {
      char block[kBlockSteps * (1 + sizeof(Step))];
      char* at = block;
      const std::span<const Step> some = steps.first(std::min(steps.size(), kBlockSteps));
      for (const Step step : some) {
        const Step code = step - std::exchange(before, step) + kNear;
        *at++ = static_cast<char>(std::min(code, kFar));
        if (code >= kFar)
          at = static_cast<char*>(std::memcpy(at, &step, sizeof step)) + sizeof step;
      }
      bytes.append(block, at - block);
      steps = steps.subspan(some.size());
    }
    return *this;
  }

  static constexpr Step kNear = 127, kFar = 255;
  std::string bytes;

 private:
  static constexpr size_t kBlockSteps = 1024;
};

class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : at_(bytes.data()), end_(at_ + bytes.size()) {}

  bool at_end() const { return at_ == end_; }
  uint64_t number() {
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
      const auto byte = static_cast<uint8_t>(*at_++);
      value |= uint64_t{byte & 0x7fU} << shift;
      if (byte < 0x80) return value;
    }
  }
  std::string_view text() {
    const size_t size = number();
    return {std::exchange(at_, at_ + size), size};
  }
  /// `steps` comes with the size that was packed.
  void steps(std::span<Step> steps) {
    const char* at = at_;
    Step before = 0;
    for (Step& step : steps) {
      const auto code = static_cast<uint8_t>(*at++);
      before += code - Packer::kNear;
      if (code == Packer::kFar)
        std::memcpy(&before, std::exchange(at, at + sizeof step), sizeof step);
      step = before;
    }
    at_ = at;
  }

 private:
  const char *at_, *end_;
};

}  // namespace h1fmt::gfa
