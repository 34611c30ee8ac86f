// Finds, on a sample of a field, the earlier fields that predict it best.
#include <optional>

#include "coding/cost_estimate.hpp"
#include "coding/field_plan.hpp"

namespace h1fmt {
namespace {

using Values = std::vector<uint64_t>;

struct Effort {
  size_t sample;      ///< Entries on which the finalists are compared, for a small field.
  size_t heat;        ///< Entries on which every candidate is tried.
  size_t finalists;   ///< Candidates that go on from the heat.
  size_t candidates;  ///< Earlier fields looked at, for each heat's worth of entries.
};
constexpr Effort kCompactEffort{768, 192, 5, 8};
constexpr Effort kArchiveEffort{4096, 384, 12, 48};

struct Choice {
  Taps taps;
  Values contexts;
  double bits = 0;
};

class Planner {
 public:
  Planner(const FieldSetting& setting, Profile profile, uint32_t stride)
      : setting_(setting),
        field_(setting.field),
        is_archive_(profile == Profile::kArchive),
        effort_(is_archive_ ? kArchiveEffort : kCompactEffort) {
    // A few long windows: runs of neighbours show what scattered entries would not.
    const size_t size = field_.rows.size();
    const size_t wanted = std::clamp<size_t>(size / (is_archive_ ? 12 : 64), effort_.sample, 32768);
    const size_t windows = size <= wanted ? 1 : 8;
    for (size_t window = 0; window < windows; ++window) {
      for (size_t i = 0; i < std::min(size, wanted) / windows; ++i) {
        sample_.push_back(size / windows * window + i);
      }
    }
    heat_ = std::min(sample_.size(), std::max(effort_.heat, sample_.size() / 8));
    own_taps_ = {{0, 1}};
    if (stride > 1) own_taps_.push_back({0, stride});
    reach_ = std::min(setting.earlier.size(),
                      std::clamp<size_t>(effort_.candidates * size / effort_.heat, 16, 400));
  }

  FieldPlan plan() {
    FieldPlan simple{.coding = FieldPlan::kModelled,
                     .base = field_.is_label ? FieldPlan::kNovel : FieldPlan::kNone};
    CostEstimate simple_cost(symbols(simple));
    if (field_.is_label) return with_contexts(simple, simple_cost).first;

    FieldPlan based = best_base();
    const Values residuals = symbols(based);
    CostEstimate based_cost(residuals);
    if (based_cost.plain_bits() > simple_cost.plain_bits() * 1.05) {
      return with_contexts(simple, simple_cost).first;
    }
    auto [plan, bits] = with_contexts(based, based_cost);
    if (bits < simple_cost.plain_bits() / 8) return plan;
    auto [other, other_bits] = with_contexts(simple, simple_cost);
    return bits < other_bits ? plan : other;
  }

 private:
  const Field& tapped(const Tap& tap) const {
    return tap.back == 0 ? field_ : *setting_.earlier[setting_.earlier.size() - tap.back];
  }
  unsigned scale(size_t entry) const {
    return setting_.scales.empty() ? 0 : setting_.scales[entry];
  }

  Values gather(const Tap& tap, std::span<const size_t> entries) const {
    TapCursor cursor(tap, setting_);
    Values values(entries.size());
    for (size_t i = 0; i < values.size(); ++i) values[i] = cursor.at(field_.rows[entries[i]]);
    return values;
  }

  Values symbols(const FieldPlan& plan) const {
    Values a(sample_.size()), b(sample_.size());
    if (!plan.operands.empty()) a = gather(plan.operands[0], sample_);
    if (plan.operands.size() > 1) b = gather(plan.operands[1], sample_);
    uint64_t seen = 0;
    for (size_t i = 0, next = 0; i < sample_.size(); ++i) {
      const uint64_t value = field_.values[sample_[i]];
      if (plan.base == FieldPlan::kNovel) {
        for (; next < sample_[i]; ++next) seen = std::max(seen, field_.values[next] + 1);
        a[i] = value == seen ? 0 : value + 1;
      } else if (plan.base == FieldPlan::kNone) {
        a[i] = value;
      } else {
        a[i] = zigzag(value - base_value(plan.base, a[i], b[i], scale(sample_[i])));
      }
    }
    // Differences of one sign are stored without it.
    if (!plan.operands.empty() && std::ranges::all_of(a, [](uint64_t x) { return x % 2 == 0; })) {
      for (uint64_t& symbol : a) symbol /= 2;
    }
    return a;
  }

  /// The arithmetic on one or two taps that comes closest at a few probes.
  FieldPlan best_base() const {
    constexpr size_t kProbes = 24;
    std::vector<size_t> probes;
    for (size_t i = 1; i < sample_.size(); ++i) {
      // Zeros fit too many formulas to tell them apart.
      if (field_.values[sample_[i]] != 0) probes.push_back(sample_[i]);
    }
    const size_t step = probes.size() / kProbes + 1;
    for (size_t i = 0; i * step < probes.size(); ++i) probes[i] = probes[i * step];
    probes.resize((probes.size() + step - 1) / step);

    Taps taps = own_taps_;
    for (uint32_t back = 1; back <= reach_; ++back) {
      if (tapped({back}).is_label) continue;
      taps.push_back({back});
      if (reach_ <= 8) taps.push_back({back, 1});
    }
    std::vector<Values> values;
    for (const Tap& tap : taps) values.push_back(gather(tap, probes));

    FieldPlan best{.coding = FieldPlan::kModelled};
    size_t least = SIZE_MAX;
    const auto consider = [&](FieldPlan::Base base, size_t a, size_t b) {
      const bool is_copy = base == FieldPlan::kCopy;
      // Among so many pairs some fit by chance, so a pair has to be clearly better.
      size_t bits = is_copy ? 0 : probes.size() / 2;
      for (size_t i = 0; i < probes.size() && bits < least; ++i) {
        const uint64_t guess =
            base_value(base, values[a][i], is_copy ? 0 : values[b][i], scale(probes[i]));
        bits += (is_copy ? 2 : 3) * std::bit_width(zigzag(field_.values[probes[i]] - guess));
      }
      if (bits >= least) return;
      least = bits;
      best.base = base;
      best.operands = is_copy ? Taps{taps[a]} : Taps{taps[a], taps[b]};
    };
    for (size_t a = 0; a < taps.size(); ++a) consider(FieldPlan::kCopy, a, a);
    const bool has_decimals = std::ranges::any_of(probes, [&](size_t i) { return scale(i) > 0; });
    for (size_t a = 0; a < taps.size(); ++a) {
      for (size_t b = 0; b < taps.size(); ++b) {
        if (a != b) consider(has_decimals ? FieldPlan::kRatio : FieldPlan::kDifference, a, b);
        if (a <= b && !has_decimals) consider(FieldPlan::kSum, a, b);
      }
    }
    return best;
  }

  Taps context_candidates(const FieldPlan& plan) const {
    Taps taps;
    const auto add = [&](Tap tap, bool has_residuals) {
      taps.push_back(tap);
      if (!tapped(tap).is_label) taps.push_back({tap.back, tap.lag, Tap::kCoarse});
      if (has_residuals) taps.push_back({tap.back, tap.lag, Tap::kResidual});
    };
    for (const Tap& tap : own_taps_) add(tap, !plan.operands.empty());
    if (is_archive_) add({0, 2}, !plan.operands.empty());
    for (uint32_t back = 1; back <= reach_; ++back) add({back}, !tapped({back}).residuals.empty());
    return taps;
  }

  /// The context of `from` with one more tap, over its first `count` entries.
  std::optional<Choice> extend(const Choice& from, const Tap& tap, const Values& residuals,
                               size_t count, CostEstimate& cost) const {
    const bool is_own_residual = tap.back == 0 && tap.view == Tap::kResidual;
    Choice choice{from.taps,
                  is_own_residual ? Values(count) : gather(tap, {sample_.data(), count})};
    for (size_t i = tap.lag; is_own_residual && i < count; ++i) {
      choice.contexts[i] = coarse(residuals[i - tap.lag]);
    }
    const auto [low, high] = std::ranges::minmax(choice.contexts);
    // With values this small, the coarse view only repeats the exact one.
    if (low == high || (tap.view == Tap::kCoarse && high < 8)) return std::nullopt;
    for (size_t i = 0; i < count; ++i)
      choice.contexts[i] = fold(from.contexts[i], choice.contexts[i]);
    choice.taps.push_back(tap);
    choice.bits = cost.bits(choice.contexts);
    return choice;
  }

  /// The extensions of `from`, best first.
  std::vector<Choice> rank(const Choice& from, const Taps& taps, const Values& residuals,
                           size_t count, CostEstimate& cost) const {
    std::vector<Choice> ranking;
    for (const Tap& tap : taps) {
      if (std::ranges::count(from.taps, tap) > 0) continue;
      auto choice = extend(from, tap, residuals, count, cost);
      if (choice) ranking.push_back(std::move(*choice));
    }
    std::ranges::stable_sort(ranking, {}, &Choice::bits);
    return ranking;
  }

  std::pair<FieldPlan, double> with_contexts(FieldPlan plan, CostEstimate& cost) const {
    const Values residuals = plan.operands.empty() ? Values() : symbols(plan);
    const Taps candidates = context_candidates(plan);
    const auto finals = [&](const Choice& from, const Taps& taps) {
      Taps finalists;
      for (const Choice& choice : rank(from, taps, residuals, heat_, cost)) {
        if (finalists.size() < effort_.finalists) finalists.push_back(choice.taps.back());
      }
      return rank(from, finalists, residuals, sample_.size(), cost);
    };

    // Each link of the chain adds the tap that helps the link before it most.
    std::vector<Choice> chain{{{}, Values(sample_.size()), cost.plain_bits()}};
    std::vector<std::vector<Choice>> rankings;
    // A tap takes bytes to write down, and a sample understates what a context will learn.
    const double share =
        static_cast<double>(sample_.size()) / static_cast<double>(field_.rows.size());
    const double tolerance = is_archive_ ? 1.03 : share < 0.5 ? 1.01 : 0.99;
    while (chain.size() <= (is_archive_ ? 3 : 2) && chain.back().bits > 40 * share) {
      rankings.push_back(finals(chain.back(), candidates));
      if (rankings.back().empty() ||
          rankings.back()[0].bits + 24 * share > chain.back().bits * tolerance) {
        break;
      }
      chain.push_back(rankings.back()[0]);
    }
    const Choice& best = *std::ranges::min_element(chain, {}, &Choice::bits);
    choose_contexts(plan, chain, best, rankings, best.bits / share);

    const double repeats = cost.repeat_share(best.contexts);
    const auto size = static_cast<double>(sample_.size());
    const bool is_wide = cost.plain_bits() > 10 * size;
    plan.guesses = repeats > (is_wide ? 0.1 : is_archive_ ? 0.85 : 0.6);
    const bool is_noise = cost.low_bits_are_noise(best.contexts);
    plan.depth = is_archive_ ? (is_noise ? 8 : 24) : (is_noise ? 3 : 16);
    return {plan, best.bits};
  }

  void choose_contexts(FieldPlan& plan, const std::vector<Choice>& chain, const Choice& best,
                       const std::vector<std::vector<Choice>>& rankings, double total_bits) const {
    // More contexts cost time and bytes of plan, which a cheap field cannot repay.
    const size_t room = !is_archive_ ? 2 : total_bits < 2000 ? 2 : total_bits < 8000 ? 4 : 6;
    const auto add = [&](const Taps& taps) {
      if (plan.contexts.size() + 1 < room && taps != best.taps &&
          std::ranges::count(plan.contexts, taps) == 0) {
        plan.contexts.push_back(taps);
      }
    };
    if (!is_archive_) {
      // A field with many entries teaches its one-tap context soon enough to fall back on it.
      if (chain.size() > 2 && field_.rows.size() > 65536) add(chain[1].taps);
      if (!best.taps.empty()) add({});
      if (chain.size() > 1) add(chain[1].taps);
    } else {
      add({});
      for (const Choice& link : chain) add(link.taps);
      for (size_t i = 1; i < rankings.size(); ++i) {
        if (!rankings[i].empty()) add({rankings[i][0].taps.back()});
      }
      for (size_t place = 0; place < 3; ++place) {
        for (size_t i = std::min<size_t>(rankings.size(), 2); i-- > 0;) {
          if (place < rankings[i].size()) add(rankings[i][place].taps);
        }
      }
    }
    plan.contexts.push_back(best.taps);
  }

  const FieldSetting& setting_;
  const Field& field_;
  bool is_archive_;
  Effort effort_;
  std::vector<size_t> sample_;
  size_t heat_;
  size_t reach_;
  Taps own_taps_;
};

}  // namespace

FieldPlan plan_field(const FieldSetting& setting, Profile profile, uint32_t stride) {
  const Values& values = setting.field.values;
  if (std::ranges::adjacent_find(values, std::not_equal_to()) == values.end()) return {};
  if (profile != Profile::kDirect && values.size() >= 8) {
    return Planner(setting, profile, stride).plan();
  }
  if (setting.field.is_label) return {.coding = FieldPlan::kVarints, .base = FieldPlan::kNovel};
  if (!std::ranges::is_sorted(values)) return {.coding = FieldPlan::kVarints};
  return {.coding = FieldPlan::kVarints, .base = FieldPlan::kCopy, .operands = {{0, 1}}};
}

}  // namespace h1fmt
