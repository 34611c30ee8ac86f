// Chooses the contexts of a field that the adaptive model codes.
#include <optional>

#include "entropy/write/cost_estimate.hpp"
#include "tables/write/field_sample.hpp"

namespace h1fmt {
namespace {

struct Choice {
  Taps taps;
  Values contexts;
  double bits = 0;
};
using Ranking = std::vector<Choice>;

class ModelledPlanner {
 public:
  ModelledPlanner(const FieldSample& sample, FieldPlan plan)
      : sample_(sample), plan_(std::move(plan)), symbols_(sample.symbols(plan_)), cost_(symbols_) {}

  Estimate run(double most_bits) {
    if (cost_.plain_bits() > most_bits) return {plan_, cost_.plain_bits()};
    Taps candidates = sample_.context_candidates(plan_, 2);
    // Each link of the chain adds the tap that helps the link before it most.
    chain_ = {{{}, Values(sample_.size()), cost_.plain_bits()}};
    const double share = sample_.share();
    while (chain_.size() <= FieldPlan::kMaxTaps && chain_.back().bits > 40 * share) {
      const Ranking& ranking = rankings_.emplace_back(finals(chain_.back(), candidates));
      // A tap takes bytes to write down, but a sample understates what a context will learn.
      if (ranking.empty() || ranking[0].bits + 24 * share > chain_.back().bits * 1.03) break;
      chain_.push_back(ranking[0]);
    }
    const Choice& best = *std::ranges::min_element(chain_, {}, &Choice::bits);
    // More contexts cost time and bytes of plan. Neither a cheap field can repay that, nor one,
    // such as rs numbers, of which no context tells much.
    const double total_bits = best.bits / share;
    const bool is_noise = cost_.low_bits_are_noise(best.contexts);
    const bool is_opaque = is_noise && best.bits > 0.97 * cost_.plain_bits();
    choose_contexts(best, total_bits < 2000 || is_opaque ? 2 : total_bits < 20000 ? 3 : 4);
    const bool is_wide = cost_.plain_bits() > 10 * static_cast<double>(sample_.size());
    plan_.coding = FieldPlan::kModelled;
    plan_.guesses = cost_.repeat_share(best.contexts) > (is_wide ? 0.1 : 0.85);
    plan_.depth = is_opaque ? 4 : is_noise ? 8 : 24;
    return {plan_, best.bits};
  }

 private:
  /// The context of `from` with one more tap, over its first `count` entries.
  std::optional<Choice> extend(const Choice& from, const Tap& tap, size_t count) {
    Choice choice{from.taps, sample_.look(tap, symbols_, count)};
    const auto [low, high] = std::ranges::minmax(choice.contexts);
    // With values this small, the coarse view only repeats the exact one.
    if (low == high || (tap.view == Tap::kCoarse && high < 8)) return std::nullopt;
    for (size_t i = 0; i < count; ++i)
      choice.contexts[i] = fold(from.contexts[i], choice.contexts[i]);
    choice.taps.push_back(tap);
    choice.bits = cost_.bits(choice.contexts);
    return choice;
  }

  /// The extensions of `from`, best first.
  Ranking rank(const Choice& from, const Taps& taps, size_t count) {
    Ranking ranking;
    for (const Tap& tap : taps) {
      if (std::ranges::count(from.taps, tap) > 0) continue;
      if (auto choice = extend(from, tap, count)) ranking.push_back(std::move(*choice));
    }
    std::ranges::stable_sort(ranking, {}, &Choice::bits);
    return ranking;
  }

  /// Every tap runs a heat on a few entries, and the best go on to the whole sample. The worst
  /// are struck from `taps`.
  Ranking finals(const Choice& from, Taps& taps) {
    constexpr size_t kHeat = 192, kFinalists = 7, kMostKept = 40;
    Taps finalists, kept;
    const size_t heat = std::min(sample_.size(), std::max(kHeat, sample_.size() / 8));
    for (const Choice& choice : rank(from, taps, heat)) {
      if (finalists.size() < kFinalists) finalists.push_back(choice.taps.back());
      if (kept.size() < kMostKept) kept.push_back(choice.taps.back());
    }
    taps = std::move(kept);
    return rank(from, finalists, sample_.size());
  }

  void choose_contexts(const Choice& best, size_t room) {
    const auto add = [&](const Taps& taps) {
      if (plan_.contexts.size() + 1 < room && taps != best.taps &&
          std::ranges::count(plan_.contexts, taps) == 0) {
        plan_.contexts.push_back(taps);
      }
    };
    add({});
    for (const Choice& link : chain_) add(link.taps);
    for (size_t i = 1; i < rankings_.size(); ++i) {
      if (!rankings_[i].empty()) add({rankings_[i][0].taps.back()});
    }
    for (size_t place = 0; place < 3; ++place) {
      for (size_t i = std::min<size_t>(rankings_.size(), 2); i-- > 0;) {
        if (place < rankings_[i].size()) add(rankings_[i][place].taps);
      }
    }
    plan_.contexts.push_back(best.taps);
  }

  const FieldSample& sample_;
  FieldPlan plan_;
  Values symbols_;
  CostEstimate cost_;
  std::vector<Choice> chain_;
  std::vector<Ranking> rankings_;
};

}  // namespace

Estimate plan_modelled(const FieldSample& sample, FieldPlan plan, double most_bits) {
  return ModelledPlanner(sample, std::move(plan)).run(most_bits);
}

}  // namespace h1fmt
