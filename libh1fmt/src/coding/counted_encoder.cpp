#include <algorithm>
#include <cmath>
#include <numeric>

#include "coding/bytes.hpp"
#include "coding/counted.hpp"

namespace h1fmt {
namespace {

void put_bits(BitWriter& out, uint64_t value, unsigned length) {
  if (length > 32) out.put(static_cast<uint32_t>(value), 32);
  length > 32 ? out.put(value >> 32, length - 32) : out.put(value, length);
}

/// The bit length in unary, then the bits below the leading one.
void put_number(BitWriter& out, uint64_t value) {
  const unsigned length = std::bit_width(value);
  put_bits(out, 0, length);
  out.put(1, 1);
  if (length > 1) put_bits(out, value - (uint64_t{1} << (length - 1)), length - 1);
}

/// A token's count in a context, until it is replaced by its stretch of the frequencies.
struct Cell {
  uint32_t count = 0;
  uint16_t start = 0, frequency = 0;
};

void put_table(BitWriter& out, std::span<Cell> cells, std::span<const uint8_t> order) {
  // The square root has just the precision that a count deserves.
  std::vector<uint32_t> roots;
  for (const uint8_t token : order) {
    roots.push_back(std::min(65535.0, std::sqrt(cells[token].count) + 0.5));
  }
  while (!roots.empty() && roots.back() == 0) roots.pop_back();
  put_number(out, roots.size());
  if (roots.empty()) return;
  const std::vector<uint32_t> frequencies = frequencies_from(roots);
  for (uint32_t i = 0, start = 0; i < roots.size(); start += frequencies[i++]) {
    put_number(out, zigzag(uint64_t{roots[i]} - (i == 0 ? 0 : roots[i - 1])));
    cells[order[i]].start = start;
    cells[order[i]].frequency = frequencies[i];
  }
}

}  // namespace

Alphabet::Alphabet(std::span<const uint64_t> sample, uint64_t largest, unsigned precision)
    : precision_(precision) {
  for (unsigned token = 0; token <= magnitude(largest); ++token) {
    const unsigned extra = std::max(token >> precision, 1U) - 1;
    tokens_.push_back({uint64_t{token - (extra << precision)} << extra, extra});
  }
  // Each slot keeps the value that is in the majority there, and then counts it.
  std::array<uint32_t, size_t{1} << kSlotBits> counts{};
  std::array<uint32_t, kMaxTokens> alike{};
  for (const uint64_t value : sample) {
    const size_t at = slot(value);
    if (counts[at] == 0) exact_[at].value = value;
    counts[at] += exact_[at].value == value ? 1 : -1;
    ++alike[magnitude(value)];
  }
  counts = {};
  for (const uint64_t value : sample) counts[slot(value)] += exact_[slot(value)].value == value;
  for (size_t at = 0; at < exact_.size(); ++at) {
    Exact& exact = exact_[at];
    exact.token = magnitude(exact.value);
    const unsigned extra = std::min(tokens_[exact.token].extra_bits, 20U);
    const bool stands_out = counts[at] >= (extra < 4 ? 6 : 2 + (extra < 8)) &&
                            (uint64_t{counts[at]} << extra) * 5 > uint64_t{alike[exact.token]} * 9;
    if (!stands_out || tokens_.size() == kMaxTokens) continue;
    exact.token = tokens_.size();
    tokens_.push_back({exact.value, 0});
  }
}

std::string encode_counted(std::span<const uint64_t> values, std::span<const uint16_t> contexts,
                           const Alphabet& alphabet) {
  const std::vector<Token>& tokens = alphabet.tokens();
  const size_t context_count = contexts.empty() ? 0 : std::ranges::max(contexts) + 1;
  std::vector<Cell> cells(context_count * tokens.size());
  std::vector<uint32_t> cell_of(values.size());
  std::array<bool, kMaxTokens> is_used{};
  for (size_t i = 0; i < values.size(); ++i) {
    const uint8_t token = alphabet.token(values[i]);
    is_used[token] = true;
    cell_of[i] = (contexts[i] * tokens.size() + token) << 8 | token;
    ++cells[cell_of[i] >> 8].count;
  }

  BitWriter bits;
  std::vector<uint8_t> order;
  for (size_t token = 0; token < tokens.size(); ++token) {
    if (is_used[token]) order.push_back(token);
  }
  put_number(bits, order.size());
  Token before{UINT64_MAX, 0};
  for (const uint8_t token : order) {
    put_number(bits, zigzag(tokens[token].base - before.base - (uint64_t{1} << before.extra_bits)));
    put_number(bits, zigzag(uint64_t{tokens[token].extra_bits} - before.extra_bits));
    before = tokens[token];
  }
  put_number(bits, context_count);
  for (size_t context = 0; context < context_count; ++context) {
    put_table(bits, std::span(cells).subspan(context * tokens.size(), tokens.size()), order);
  }
  if (std::ranges::any_of(order, [&](uint8_t token) { return tokens[token].extra_bits > 0; })) {
    for (size_t i = 0; i < values.size(); ++i) {
      const Token& token = tokens[cell_of[i] % 256];
      put_bits(bits, values[i] - token.base, token.extra_bits);
    }
  }

  // rANS is last in, first out.
  std::string words(2 * values.size() + 4, '\0');
  char* word = words.data() + words.size();
  const auto offer = [&](uint32_t value) {
    word[-2] = static_cast<char>(value);
    word[-1] = static_cast<char>(value >> 8);
  };
  uint32_t state = kStateFloor;
  for (size_t i = values.size(); i-- > 0;) {
    const Cell cell = cells[cell_of[i] >> 8];
    const bool is_high = state >> (32 - kFrequencyBits) >= cell.frequency;
    offer(state);
    word -= is_high ? 2 : 0;
    state >>= is_high ? 16 : 0;
    state = (state / cell.frequency << kFrequencyBits) + state % cell.frequency + cell.start;
  }
  for (const uint32_t half : {state >> 16, state}) {
    offer(half);
    word -= 2;
  }
  std::string out;
  put_string(out, bits.finish());
  return out.append(word, words.data() + words.size());
}

}  // namespace h1fmt
