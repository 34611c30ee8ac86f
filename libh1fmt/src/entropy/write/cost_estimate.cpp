#include "entropy/write/cost_estimate.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "entropy/number_model.hpp"

namespace h1fmt {
namespace {

/// Sums -log2 of fractions.
class BitTally {
 public:
  void add(double numerator, double denominator) {
    above_ *= numerator;
    below_ *= denominator;
    // One logarithm serves many fractions: it is taken only as the products near a double's range.
    if (above_ < 1e-200 || below_ > 1e200) flush();
  }
  double total() {
    flush();
    return bits_;
  }

 private:
  void flush() {
    bits_ += portable_log2(below_) - portable_log2(above_);
    above_ = below_ = 1;
  }

  double above_ = 1, below_ = 1, bits_ = 0;
};

/// Sparse enough that counts which share a slot are rare.
size_t table_size(size_t symbols) { return std::bit_ceil(symbols) * 16; }

}  // namespace

double portable_log2(double x) {
  int exponent = 0;
  const double fraction = 2 * std::frexp(x, &exponent);
  const double z = (fraction - 1) / (fraction + 1);
  // ln(f) = 2 (z + z^3/3 + z^5/5 + ...). The last factor is a little over 1/5, to make up for the
  // terms that are left out where z is largest, at 1/3.
  constexpr double kTwoOverLnTwo = 2.8853901, kLastFactor = 0.2175;
  return exponent - 1 + kTwoOverLnTwo * z * (1 + z * z * (1.0 / 3 + z * z * kLastFactor));
}

CostEstimate::CostEstimate(std::span<const uint64_t> symbols)
    : counts_(table_size(symbols.size())) {
  const size_t mask = counts_.size() - 1;
  std::array<uint16_t, 256> rough_counts{};
  BitTally tally;
  symbols_.reserve(symbols.size());
  for (const uint64_t value : symbols) {
    const unsigned low_bits = std::max<unsigned>(std::bit_width(value), 3) - 3;
    const uint64_t rough = coarse(value);
    Symbol symbol{value, static_cast<uint32_t>(fold(1, rough) >> 32),
                  static_cast<uint32_t>(fold(fold(0, 2), value) >> 32), 0, 1};
    const float alike = rough_counts[rough]++;
    // As if two symbols had come before, spread over 40 magnitudes.
    symbol.rough_chance = (alike + 0.05F) / (static_cast<float>(symbols_.size()) + 2);
    if (low_bits > 0) {
      const float same = counts_[symbol.exact_hash & mask]++;
      // The weight of a value not met before, which grows with the values of its magnitude.
      const float novelty = 2 + alike / 8;
      const auto choices = static_cast<float>(uint64_t{1} << low_bits);
      symbol.exact_chance = (std::min(same, alike) + novelty / choices) / (alike + novelty);
    }
    tally.add(double{symbol.rough_chance} * symbol.exact_chance, 1);
    low_bits_ += low_bits;
    symbols_.push_back(symbol);
  }
  plain_bits_ = tally.total();
}

CostEstimate::Cost CostEstimate::cost(std::span<const uint64_t> contexts) {
  const size_t mask = table_size(contexts.size()) - 1;
  std::fill_n(counts_.begin(), mask + 1, 0);
  // The real mixer learns how far to trust a context; here the better of two guesses stands in.
  constexpr std::array<double, 2> kPriors = {0.5, 10};
  std::array<BitTally, 2> rough, exact;
  for (size_t i = 0; i < contexts.size(); ++i) {
    const Symbol& symbol = symbols_[i];
    const uint64_t context = contexts[i] >> 32;
    const uint16_t seen = counts_[context & mask]++;
    const uint16_t alike = std::min(seen, counts_[(context + symbol.rough_hash) & mask]++);
    for (size_t j = 0; j < 2; ++j) {
      rough[j].add(alike + kPriors[j] * symbol.rough_chance, seen + kPriors[j]);
    }
    if (symbol.value < 8) continue;
    const uint16_t same = std::min(alike, counts_[(context + symbol.exact_hash) & mask]++);
    exact[0].add(same + kPriors[0] * symbol.exact_chance, alike + kPriors[0]);
    exact[1].add(same + 4 * kPriors[1] * symbol.exact_chance, alike + 4 * kPriors[1]);
  }
  return {std::min(rough[0].total(), rough[1].total()),
          std::min(exact[0].total(), exact[1].total())};
}

double CostEstimate::bits(std::span<const uint64_t> contexts) {
  const Cost both = cost(contexts);
  return both.rough + both.exact;
}

bool CostEstimate::low_bits_are_noise(std::span<const uint64_t> contexts) {
  // Modelling them is not worth its time for less than 4%.
  return cost(contexts).exact > 0.96 * low_bits_;
}

double CostEstimate::repeat_share(std::span<const uint64_t> contexts) const {
  std::vector<uint32_t> last(std::bit_ceil(size()) * 4);
  size_t repeats = 0;
  for (size_t i = 0; i < size(); ++i) {
    uint32_t& slot = last[(contexts[i] >> 32) & (last.size() - 1)];
    repeats += slot == symbols_[i].exact_hash;
    slot = symbols_[i].exact_hash;
  }
  return static_cast<double>(repeats) / static_cast<double>(size());
}

}  // namespace h1fmt
