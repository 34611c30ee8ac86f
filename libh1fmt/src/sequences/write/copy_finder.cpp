// Finds exact repeats on either strand, for the fast DNA method, through a hash table of seeds.
#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "base/bits.hpp"
#include "sequences/dna.hpp"

namespace h1fmt {
namespace {

constexpr size_t kCopySeed = 20;
/// A copy takes about five bytes, the price of twenty bases.
constexpr size_t kShortestCopy = 24;

struct Copy {
  size_t begin = 0, length = 0, distance = 0;
  bool reverse = false;
};

/// Grows a match between the seeds that end at `earlier` and at `end`, back as far as `floor`.
Copy grow(std::string_view bases, size_t earlier, size_t end, size_t floor) {
  size_t begin = end - kCopySeed, source = earlier - kCopySeed;
  if (bases.substr(source, kCopySeed) == bases.substr(begin, kCopySeed)) {
    const size_t distance = end - earlier;
    while (begin > floor && begin > distance && bases[begin - 1] == bases[begin - 1 - distance]) {
      --begin;
    }
    while (end < bases.size() && bases[end] == bases[end - distance]) ++end;
    return {begin, end - begin, distance, false};
  }
  source = earlier - 1;
  if (source >= begin) return {};
  while (begin > floor && source + 2 < begin && bases[begin - 1] == complement(bases[source + 1])) {
    --begin;
    ++source;
  }
  size_t length = 0;
  while (length <= source && begin + length < bases.size() &&
         bases[begin + length] == complement(bases[source - length])) {
    ++length;
  }
  return {begin, length, begin - source, true};
}

std::vector<Copy> find_copies(std::string_view bases) {
  const unsigned bits = std::bit_width(bases.size() / 4 + 1);
  // The low byte is more of the hash, which spares most looks at the bases of a false match.
  std::vector<uint32_t> seed_ends(size_t{1} << bits);
  std::vector<Copy> copies;
  static_assert(kMaxDnaPiece <= 1 << 24);
  uint64_t forward = 0, backward = 0;
  size_t covered = 0;
  for (size_t end = 1; end <= bases.size(); ++end) {
    const uint64_t code = base_code(bases[end - 1]);
    forward = (forward << 2 | code) & ((uint64_t{1} << 2 * kCopySeed) - 1);
    backward = backward >> 2 | (3 - code) << (2 * kCopySeed - 2);
    // Both strands give one hash, and choose the same quarter of the seeds by it.
    const uint64_t hash = std::min(forward, backward) * 0x9E3779B97F4A7C15;
    if (hash >> 62 != 0 || end < kCopySeed) continue;
    const auto entry = static_cast<uint32_t>((end - 1) << 8 | (hash >> 24 & 0xff));
    const uint32_t found = std::exchange(seed_ends[hash >> (62 - bits)], entry);
    const size_t earlier = (found >> 8) + 1;
    if (((found ^ entry) & 0xff) != 0 || earlier < kCopySeed || end - kCopySeed < covered) continue;
    const Copy copy = grow(bases, earlier, end, covered);
    if (copy.length < kShortestCopy) continue;
    copies.push_back(copy);
    covered = copy.begin + copy.length;
  }
  return copies;
}

}  // namespace

std::string encode_dna_copies(std::string_view bases) {
  std::string copies;
  BitWriter packed;
  size_t done = 0;
  const auto pack_until = [&](size_t end) {
    for (; done < end; ++done) packed.put(base_code(bases[done]), 2);
  };
  for (const Copy& copy : find_copies(bases)) {
    put_varint(copies, copy.begin - done);
    put_varint(copies, copy.length);
    put_varint(copies, 2 * copy.distance + copy.reverse);
    pack_until(copy.begin);
    done += copy.length;
  }
  pack_until(bases.size());
  std::string out;
  put_string(out, copies);
  return out + packed.finish();
}

}  // namespace h1fmt
