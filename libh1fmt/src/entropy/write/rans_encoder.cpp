#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "base/bytes.hpp"
#include "entropy/rans.hpp"

namespace h1fmt {
namespace {

[[gnu::always_inline]] inline void put_bits(BitWriter& out, uint64_t value, unsigned length) {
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
  /// Multiplying by this divides exactly, for any state below frequency * 2^20.
  uint64_t reciprocal = 0;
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
    if (roots[i] > 0) cells[order[i]].reciprocal = (uint64_t{1} << 44) / frequencies[i] + 1;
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
    uint64_t& held = exact_[at].value;
    held ^= (held ^ value) & -uint64_t{counts[at] == 0};
    counts[at] += 2 * uint32_t{held == value} - 1;
    ++alike[magnitude(value)];
  }
  counts = {};
  for (const uint64_t value : sample) counts[slot(value)] += exact_[slot(value)].value == value;
  for (size_t at = 0; at < exact_.size(); ++at) {
    Exact& exact = exact_[at];
    exact.token = magnitude(exact.value);
    if (counts[at] < 2) continue;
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
  const auto cell_of = std::make_unique_for_overwrite<uint32_t[]>(values.size());
  std::array<bool, kMaxTokens> is_used{};
  const size_t token_count = tokens.size();
  Cell* const counted = cells.data();
  for (size_t i = 0; i < values.size(); ++i) {
    const uint8_t token = alphabet.token(values[i]);
    const size_t cell = contexts[i] * token_count + token;
    cell_of[i] = cell << 8 | token;
    ++counted[cell].count;
  }
  for (size_t cell = 0; cell < cells.size(); cell += token_count) {
    for (size_t token = 0; token < token_count; ++token)
      is_used[token] |= cells[cell + token].count > 0;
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
    const Token* const kinds = tokens.data();
    // Gathered in a register first, since most values have a bit or two, or none.
    uint64_t pending = 0;
    unsigned pending_bits = 0;
    for (size_t i = 0; i < values.size(); ++i) {
      const Token token = kinds[cell_of[i] % 256];
      if (pending_bits + token.extra_bits > 63) {
        put_bits(bits, std::exchange(pending, 0), std::exchange(pending_bits, 0));
      }
      pending |= (values[i] - token.base) << pending_bits;
      pending_bits += token.extra_bits;
    }
    put_bits(bits, pending, pending_bits);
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
    const Cell cell = counted[cell_of[i] >> 8];
    const bool is_high = state >> (32 - kFrequencyBits) >= cell.frequency;
    offer(state);
    word -= 2 * size_t{is_high};
    state >>= 16 * unsigned{is_high};
    state +=
        (state * cell.reciprocal >> 44) * ((1U << kFrequencyBits) - cell.frequency) + cell.start;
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
