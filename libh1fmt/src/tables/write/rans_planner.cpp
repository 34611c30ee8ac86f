// Chooses the tap that picks a counted field's table, and the one from which it guesses.
#include <optional>
#include <utility>

#include "entropy/rans.hpp"
#include "entropy/write/cost_estimate.hpp"
#include "tables/write/field_sample.hpp"

namespace h1fmt {
namespace {

constexpr size_t kLargestSample = 2048;

/// n log2 n.
double spread(size_t count) {
  static const auto table = [] {
    std::vector<float> values(kLargestSample + 1);
    for (size_t n = 1; n <= kLargestSample; ++n) values[n] = n * portable_log2(n);
    return values;
  }();
  return table[count];
}

/// What a sample of symbols would cost as a counted stream.
class CountedCost {
 public:
  CountedCost(const Values& symbols, double share) : bits_per_cell_(1.2 + 5 * share) {
    const Alphabet alphabet(symbols, std::ranges::max(symbols), 2);
    token_count_ = alphabet.tokens().size();
    counts_.resize(token_count_ * (kLastCountedContext + 1));
    tokens_.reserve(symbols.size());
    for (const uint64_t symbol : symbols) {
      tokens_.push_back(alphabet.token(symbol));
      extra_bits_ += alphabet.tokens()[tokens_.back()].extra_bits;
    }
    // A value with a token of its own has to be written down once.
    for (const Token& token : alphabet.tokens()) {
      if (token.extra_bits == 0 && token.base >= 8) extra_bits_ += std::bit_width(token.base);
    }
  }

  /// For as many symbols as there are contexts.
  double bits(const Values& contexts) {
    std::array<uint16_t, kLastCountedContext + 1> totals{};
    cells_.resize(contexts.size() + 1);
    size_t cells = 0;
    for (size_t i = 0; i < contexts.size(); ++i) {
      const size_t context = std::min(contexts[i], kLastCountedContext);
      ++totals[context];
      cells_[cells] = context * token_count_ + tokens_[i];
      cells += counts_[cells_[cells]]++ == 0;
    }
    double sum = extra_bits_ + bits_per_cell_ * static_cast<double>(cells);
    for (const uint16_t total : totals) sum += total == 0 ? 0 : spread(total) + bits_per_cell_;
    for (size_t i = 0; i < cells; ++i) sum -= spread(std::exchange(counts_[cells_[i]], 0));
    return sum;
  }

 private:
  std::vector<uint8_t> tokens_;
  std::vector<uint16_t> counts_, cells_;
  size_t token_count_;
  double extra_bits_ = 0, bits_per_cell_;
};

class CountedPlanner {
 public:
  CountedPlanner(const FieldSample& sample, FieldPlan plan)
      : sample_(sample), plan_(std::move(plan)), symbols_(sample.symbols(plan_)) {}

  Estimate run(double most_bits) {
    CountedCost cost(symbols_, sample_.share());
    const double plain_bits = cost.bits(Values(symbols_.size()));
    plan_.coding = FieldPlan::kCounted;
    plan_.contexts = {{}};
    if (plain_bits > most_bits || plain_bits < 100 * sample_.share()) return {plan_, plain_bits};
    candidates_ = sample_.context_candidates(plan_, 1);
    Estimate best = choose_table(cost, plain_bits, candidates_);

    const std::optional<Tap> source = choose_guess();
    if (!source) return best;
    CountedCost guessed(guess(*source, symbols_.size()), sample_.share());
    const double guessed_bits = guessed.bits(Values(symbols_.size()));
    if (guessed_bits > 0.9 * plain_bits) return best;
    Taps tables = best.plan.contexts[0];
    tables.push_back({source->back, source->lag, Tap::kCoarse});
    Estimate other = choose_table(guessed, guessed_bits, tables);
    other.plan.guesses = true;
    other.plan.contexts.push_back({*source});
    return other.bits < best.bits ? other : best;
  }

 private:
  size_t heat() const {
    return std::min(symbols_.size(), std::max<size_t>(128, symbols_.size() / 4));
  }

  Estimate choose_table(CountedCost& cost, double plain_bits, const Taps& taps) const {
    constexpr size_t kFinalists = 3;
    std::vector<std::pair<double, size_t>> ranking;
    for (size_t i = 0; i < taps.size(); ++i) {
      if (taps.size() <= kFinalists) {
        ranking.emplace_back(0, i);
        continue;
      }
      const Values contexts = sample_.look(taps[i], symbols_, heat());
      const auto [low, high] = std::ranges::minmax(contexts);
      // With values this small, the coarse view only repeats the exact one.
      if (low >= std::min(high, kLastCountedContext) || (taps[i].view == Tap::kCoarse && high < 8))
        continue;
      ranking.emplace_back(cost.bits(contexts), i);
    }
    std::ranges::sort(ranking);
    Estimate best{plan_, plain_bits};
    for (size_t i = 0; i < std::min(ranking.size(), kFinalists); ++i) {
      const Tap& tap = taps[ranking[i].second];
      const double bits = cost.bits(sample_.look(tap, symbols_, symbols_.size()));
      if (bits >= best.bits) continue;
      best.bits = bits;
      best.plan.contexts = {{tap}};
    }
    return best;
  }

  /// The first `count` symbols as the coder would see them, guessing from this tap.
  Values guess(const Tap& tap, size_t count) {
    Values coded = sample_.look(tap, symbols_, count);
    guesses_.assign(std::bit_ceil(2 * count), 0);
    for (size_t i = 0; i < count; ++i) {
      uint64_t& last = guesses_[guess_slot(fold(0, coded[i])) & (guesses_.size() - 1)];
      coded[i] = std::exchange(last, symbols_[i]) == symbols_[i]
                     ? 0
                     : std::max(symbols_[i], symbols_[i] + 1);
    }
    return coded;
  }

  /// The tap whose right guesses spare the most bits, if they spare many.
  std::optional<Tap> choose_guess() {
    const auto size = [](std::span<const uint64_t> values) {
      size_t bits = 0;
      for (const uint64_t value : values) bits += std::bit_width(value);
      return bits;
    };
    if (std::ranges::max(symbols_) < 4) return std::nullopt;
    size_t least = size({symbols_.data(), heat()}) * 3 / 4;
    std::optional<Tap> best;
    for (const Tap& tap : candidates_) {
      if (tap.view != Tap::kValue) continue;
      const size_t bits = size(guess(tap, heat()));
      if (bits >= least) continue;
      least = bits;
      best = tap;
    }
    return best;
  }

  const FieldSample& sample_;
  FieldPlan plan_;
  Values symbols_, guesses_;
  Taps candidates_;
};

}  // namespace

Estimate plan_counted(const FieldSample& sample, FieldPlan plan, double most_bits) {
  return CountedPlanner(sample, std::move(plan)).run(most_bits);
}

}  // namespace h1fmt
