#include "tiles/plane_tables.hpp"

#include <algorithm>

#include "base/bits.hpp"

namespace h1fmt {
namespace {

void require_tables(bool holds) {
  if (!holds) corrupt("plane-tables", "a plane's tokens or frequencies are out of range");
}

class GammaReader {
 public:
  explicit GammaReader(std::string_view bytes) : bytes_(bytes) {}

  uint32_t bits(unsigned length) {
    at_ += length;
    require_tables(at_ <= 8 * bytes_.size());
    return bits_at(bytes_, at_ - length, length);
  }
  uint32_t number() {
    const unsigned length = std::countr_zero(bits_at(bytes_, at_, 32));
    require_tables(length < 32);
    at_ += length;
    const uint32_t marked = bits(std::max(length, 1U));
    return length == 0 ? 0 : (1U << (length - 1)) + (marked >> 1);
  }

 private:
  std::string_view bytes_;
  uint64_t at_ = 0;
};

}  // namespace

StoredTables StoredTables::read(const PlanePlan& plan) {
  GammaReader in(plan.tables);
  StoredTables stored;
  const uint32_t count = in.number();
  require_tables(count <= kMostPlaneTokens);
  for (uint64_t end = 0, bits = 0; stored.tokens.size() < count;) {
    bits += unzigzag(in.number());
    require_tables(bits < 32);
    const uint64_t high = (end >> bits) + in.number();
    end = (high + 1) << bits;
    require_tables(high >> (32 - DecodingTables::kHighShift) == 0 && end <= uint64_t{1} << 32);
    stored.tokens.push_back({static_cast<uint32_t>(high), static_cast<uint8_t>(bits)});
  }
  for (uint32_t context = 0, contexts = plan.context_count(); context < contexts; ++context) {
    if (context == 0 || in.bits(1) != 0) {
      const uint64_t first = in.number(), end = first + in.number() + 1;
      require_tables(end <= count);
      std::vector<uint32_t>& table = stored.roots.emplace_back(end);
      for (uint64_t token = first, root = 0; token < end; table[token++] = root) {
        root += unzigzag(in.number());
        require_tables(root <= UINT16_MAX);
      }
      require_tables(table.back() > 0);
    }
    stored.table_of.push_back(stored.roots.size() - 1);
  }
  return stored;
}

std::vector<uint32_t> plane_frequencies(std::span<const uint32_t> roots, unsigned bits) {
  uint64_t total = 0, spare = 1U << bits;
  for (const uint64_t root : roots) {
    total += root * root;
    spare -= root > 0;
  }
  // Each token gets 1, and shares the rest by how much more than 1 it deserves.
  const auto claim = [&](uint64_t root) { return std::max(root * root << bits, total) - total; };
  uint64_t claims = 0, claimed = 0, given = 0;
  for (const uint32_t root : roots) claims += claim(root);
  std::vector<uint32_t> frequencies;
  frequencies.reserve(roots.size());
  for (const uint32_t root : roots) {
    claimed += claim(root);
    const uint64_t due = claim(root) == 0 ? given : claimed * spare / claims;
    frequencies.push_back((root > 0) + due - given);
    given = due;
  }
  return frequencies;
}

DecodingTables::DecodingTables(const StoredTables& stored, unsigned frequency_bits)
    : bits(frequency_bits),
      entries(std::make_unique_for_overwrite<uint32_t[]>(((stored.roots.size() + 1) << bits) +
                                                         kCellGroup)) {
  for (const PlaneToken& token : stored.tokens) {
    most_extra_bits = std::max<unsigned>(most_extra_bits, token.bits);
  }
  for (size_t i = 0; i < stored.tokens.size(); ++i) {
    const PlaneToken& token = stored.tokens[i];
    tokens[i] = most_extra_bits == 0 ? token.high : token.high << kHighShift | token.bits;
  }
  for (const uint32_t table : stored.table_of) starts.push_back(table << bits);
  starts.push_back(stored.roots.size() << bits);

  uint32_t* next = entries.get();
  const auto add = [&](uint32_t token, uint32_t frequency) {
    // A whole group at a time, which compilers turn into vector code; the next token overwrites it.
    uint32_t entry = token | (frequency - 1) << kFrequencyShift;
    for (size_t place = 0; place < frequency; place += kCellGroup) {
      uint32_t* const group = next + place;
      for (uint32_t i = 0; i < kCellGroup; ++i) group[i] = entry + (i << kPlaceShift);
      entry += kCellGroup << kPlaceShift;
    }
    next += frequency;
  };
  for (const std::vector<uint32_t>& roots : stored.roots) {
    const std::vector<uint32_t> frequencies = plane_frequencies(roots, bits);
    for (uint32_t token = 0; token < frequencies.size(); ++token) add(token, frequencies[token]);
  }
  add(kMostPlaneTokens, 1U << bits);
}

}  // namespace h1fmt
