#include "entropy/huffman.hpp"

#include <array>

namespace h1fmt {

std::optional<std::vector<uint32_t>> canonical_codes(std::span<const uint8_t> lengths) {
  std::array<uint64_t, kMaxCodeLength + 1> count{}, next{};
  for (const uint8_t length : lengths) {
    if (length > kMaxCodeLength) return std::nullopt;
    ++count[length];
  }
  for (unsigned length = 0; length <= kMaxCodeLength; ++length) {
    if (length > 0) next[length] = 2 * (next[length - 1] + count[length - 1]);
    if (next[length] + count[length] > uint64_t{1} << length) return std::nullopt;
  }
  std::vector<uint32_t> codes;
  codes.reserve(lengths.size());
  for (const uint8_t length : lengths) {
    const uint64_t code = next[length]++;
    uint32_t mirrored = 0;
    for (unsigned bit = 0; bit < length; ++bit) mirrored = mirrored << 1 | (code >> bit & 1);
    codes.push_back(mirrored);
  }
  return codes;
}

}  // namespace h1fmt
