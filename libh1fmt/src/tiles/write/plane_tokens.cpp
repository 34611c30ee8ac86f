#include <algorithm>
#include <numeric>

#include "tiles/write/plane_writer.hpp"

namespace h1fmt {
namespace {

/// Symbols from here on get tokens by their magnitude alone.
constexpr uint32_t kSmallSymbols = 1U << 14;

}  // namespace

TokenChoice::TokenChoice(std::span<const uint32_t> symbols, float weight)
    : total_(static_cast<float>(symbols.size())) {
  const uint32_t any = std::reduce(symbols.begin(), symbols.end(), 1U, std::bit_or());
  const uint32_t size = any < kSmallSymbols ? std::bit_ceil(any + 1) : kSmallSymbols;
  below_.resize(size + 1);
  std::array<bool, 128> is_met{};
  // Zeros come in runs, whose counts would wait for one another: they are counted in a register.
  std::vector<uint32_t> counts(size + kCellGroup);
  uint32_t zeros = 0;
  for (size_t i = 0; i < symbols.size(); ++i) {
    const uint32_t symbol = symbols[i];
    if (symbol >= size) [[unlikely]] {
      is_met[magnitude(symbol)] = true;
      continue;
    }
    zeros += symbol == 0;
    ++counts[symbol + ((size + i % kCellGroup) & (0 - uint32_t{symbol == 0}))];
  }
  counts[0] = zeros;
  std::copy_n(counts.begin(), size, below_.begin() + 1);
  std::partial_sum(below_.begin(), below_.end(), below_.begin());

  // A token costs a few bits in each table, and a larger plane has more tables.
  const float cells = total_ * weight;
  token_cost_ = std::max(2.5F, std::clamp(cells / 1024, 12.0F, 96.0F) / weight);
  precision_ = cells < 1e3F ? 0 : cells < 1e4F ? 1 : cells < 1e6F ? 2 : 3;
  for (const size_t room = kMostPlaneTokens - std::ranges::count(is_met, true);;) {
    tokens_.clear();
    divide(0, std::countr_zero(size));
    if (tokens_.size() <= room) break;
    token_cost_ *= 2;
  }
  small_.resize(size);
  for (size_t i = 0; i < tokens_.size(); ++i) {
    std::fill_n(&small_[tokens_[i].high << tokens_[i].bits], 1U << tokens_[i].bits, i);
  }
  for (unsigned kind = 0; kind < is_met.size(); ++kind) {
    if (!is_met[kind]) continue;
    large_[kind] = tokens_.size();
    tokens_.push_back({4 + kind % 4, static_cast<uint8_t>(kind / 4 - 1)});
  }
}

/// Adds the cheapest tokens for the 2^bits symbols from `first` on, and returns their cost.
float TokenChoice::divide(uint32_t first, unsigned bits) {
  const auto count = static_cast<float>(below_[first + (1U << bits)] - below_[first]);
  if (count == 0) return 0;
  const float whole = token_cost_ + count * (rough_log2(total_ / count) + static_cast<float>(bits));
  const size_t before = tokens_.size();
  // A context may tell symbols apart that look even here, so no token is wide for its place.
  const bool is_wide = first >> bits < 1U << precision_;
  if (bits > 0 && (is_wide || count * static_cast<float>(bits) > token_cost_)) {
    const float low = divide(first, bits - 1);
    const float halves = low + divide(first + (1U << (bits - 1)), bits - 1);
    if (is_wide || halves < whole) return halves;
    tokens_.resize(before);
  }
  tokens_.push_back({first >> bits, static_cast<uint8_t>(bits)});
  return whole;
}

}  // namespace h1fmt
