#include <algorithm>

#include "base/bytes.hpp"
#include "entropy/rans.hpp"

namespace h1fmt {
namespace {

void require(bool holds) {
  if (!holds) corrupt("counted-stream", "a counted stream's tables are out of range");
}

}  // namespace

std::vector<uint32_t> frequencies_from(std::span<const uint32_t> roots) {
  uint64_t total = 0, spare = 1U << kFrequencyBits;
  for (const uint64_t root : roots) {
    total += root * root;
    spare -= root > 0;
  }
  std::vector<uint32_t> frequencies;
  frequencies.reserve(roots.size());
  uint32_t left = 1U << kFrequencyBits;
  for (const uint64_t root : roots) {
    frequencies.push_back(root == 0 ? 0 : 1 + root * root * spare / total);
    left -= frequencies.back();
  }
  frequencies[std::ranges::max_element(roots) - roots.begin()] += left;
  return frequencies;
}

CountedDecoder::CountedDecoder(std::string_view bytes) {
  ByteReader in(bytes);
  bits_ = in.string();
  words_ = in.rest();
  place_.state = bits_at(words_, 0, 32);

  const uint64_t token_count = take_number();
  require(token_count <= kMaxTokens);
  tokens_.reserve(token_count);
  for (Token token{UINT64_MAX, 0}; tokens_.size() < token_count; tokens_.push_back(token)) {
    token.base += (uint64_t{1} << token.extra_bits) + unzigzag(take_number());
    const uint64_t extra_bits = token.extra_bits + unzigzag(take_number());
    require(extra_bits < 64);
    token.extra_bits = extra_bits;
    has_extra_bits_ |= extra_bits > 0;
  }
  const uint64_t context_count = take_number();
  require(context_count <= kMaxCountedContexts);
  for (size_t context = 0; context < context_count; ++context) {
    const uint64_t listed = take_number();
    require(listed <= token_count);
    if (listed == 0) continue;
    read_table(*tables_.emplace_back(std::make_unique_for_overwrite<Table>()), listed);
    by_context_[context] = tables_.back().get();
  }
}

uint64_t CountedDecoder::take_number() {
  unsigned length = 0;
  for (unsigned zeros = 32; zeros == 32; place_.bit += zeros) {
    zeros = std::countr_zero(bits_at(bits_, place_.bit, 32));
    length += zeros;
    require(length <= 64);
  }
  ++place_.bit;
  return length == 0 ? 0 : (uint64_t{1} << (length - 1)) + take_bits(length - 1, place_);
}

void CountedDecoder::read_table(Table& table, uint64_t listed) {
  std::vector<uint32_t> roots;
  roots.reserve(listed);
  for (uint64_t root = 0; roots.size() < listed; roots.push_back(root)) {
    root += unzigzag(take_number());
    require(root <= UINT16_MAX);
  }
  require(roots.back() > 0);
  const std::vector<uint32_t> frequencies = frequencies_from(roots);
  const auto lookup = [&](uint32_t slot) {
    return table.first.begin() + ((slot + (1U << kLookupShift) - 1) >> kLookupShift);
  };
  for (size_t token = 0, start = 0; token < listed; start += frequencies[token++]) {
    table.by_token[token] = {static_cast<uint16_t>(frequencies[token]),
                             static_cast<uint16_t>(start), static_cast<uint16_t>(token)};
    std::fill(lookup(start), lookup(start + frequencies[token]), table.by_token[token]);
  }
}

void CountedDecoder::refuse_context() {
  corrupt("counted-stream", "a value comes in a context that has no table");
}

}  // namespace h1fmt
