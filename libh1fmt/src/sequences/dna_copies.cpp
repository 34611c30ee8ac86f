// The fast DNA method: exact repeats on either strand are copied, and other bases take two bits.
#include <array>
#include <cstring>

#include "sequences/dna.hpp"

namespace h1fmt {
namespace {

constexpr auto kQuartets = [] {
  std::array<std::array<char, 4>, 256> table{};
  for (unsigned byte = 0; byte < 256; ++byte) {
    for (unsigned i = 0; i < 4; ++i) table[byte][i] = kBaseLetters[byte >> 2 * i & 3];
  }
  return table;
}();

/// Spells the packed bases from `first` up to `end`.
void unpack(std::string_view packed, size_t first, size_t end, char* out) {
  if ((end + 3) / 4 > packed.size()) corrupt("payload-size", "the packed bases end too early");
  const auto* bytes = reinterpret_cast<const uint8_t*>(packed.data());
  size_t i = first;
  for (; i < end && i % 4 != 0; ++i) *out++ = kQuartets[bytes[i / 4]][i % 4];
  for (; i + 4 <= end; i += 4, out += 4) std::memcpy(out, kQuartets[bytes[i / 4]].data(), 4);
  for (; i < end; ++i) *out++ = kQuartets[bytes[i / 4]][i % 4];
}

}  // namespace

void decode_dna_copies(ByteReader& in, char* bases, size_t count) {
  ByteReader copies(in.string());
  const std::string_view packed = in.rest();
  size_t done = 0, unpacked = 0;
  while (!copies.at_end()) {
    const uint64_t literals = copies.varint(), length = copies.varint(), source = copies.varint();
    const uint64_t distance = source >> 1;
    const bool reverse = (source & 1) != 0;
    if (literals > count - done || length > count - done - literals || distance == 0 ||
        distance + (reverse && length > 0 ? length - 1 : 0) > done + literals) {
      corrupt("dna-range", "a copy reaches outside the sequence");
    }
    unpack(packed, unpacked, unpacked + literals, bases + done);
    unpacked += literals;
    char* const to = bases + done + literals;
    const char* const from = to - distance;
    for (size_t i = 0; i < length; ++i) to[i] = reverse ? complement(*(from - i)) : from[i];
    done += literals + length;
  }
  const size_t all_packed = unpacked + count - done;
  unpack(packed, unpacked, all_packed, bases + done);
  if ((all_packed + 3) / 4 != packed.size()) corrupt("payload-size", "packed bases are left over");
}

}  // namespace h1fmt
