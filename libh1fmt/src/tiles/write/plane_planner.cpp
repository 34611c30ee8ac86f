// Chooses a plane's predictor, contexts and keys by what each would save on a sample.
#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "tiles/write/plane_writer.hpp"

namespace h1fmt {
namespace {

using Feature = PlaneSample::Feature;

/// A feature sorted into levels. Those that occur are numbered from 0.
struct Context {
  PlaneLevels levels;
  std::vector<uint8_t> cells;
  size_t count = 1;
  float bits = 0;
};

/// The finest levels of which about `wanted` occur, and at most `most` span the values.
Context sort_into_levels(const Feature& feature, size_t wanted, size_t most) {
  const std::vector<uint32_t>& values = feature.values;
  const auto [least, greatest] = std::ranges::minmax(values);
  std::vector<uint32_t> some(std::min<size_t>(values.size(), 3 * wanted));
  for (size_t i = 0; i < some.size(); ++i) some[i] = values[i * values.size() / some.size()];
  std::ranges::sort(some);
  Context context{.levels = {feature.tap}, .bits = feature.bits};
  PlaneLevels& levels = context.levels;
  for (levels.precision = PlaneLevels::kMostPrecision;; --levels.precision) {
    const auto level = [&](uint32_t value) { return PlaneLevels::level(value, levels.precision); };
    levels.lowest = level(least);
    levels.count = level(greatest) - levels.lowest + 1;
    if (levels.count > most && levels.precision > 0) continue;
    size_t met = 1;
    for (size_t i = 1; i < some.size(); ++i) met += level(some[i]) != level(some[i - 1]);
    if (met <= wanted || levels.precision == 0) break;
  }
  levels.count = std::min<size_t>(levels.count, most);
  context.count = levels.count;
  context.cells.resize(values.size());
  const PlaneLevels fixed = levels;
  std::ranges::transform(values, context.cells.begin(), fixed);
  return context;
}

/// One way to turn the values into symbols, with the best contexts found for it so far.
class Trial {
 public:
  Trial(const PlaneSample& sample, std::vector<uint32_t> all_symbols, float bits_of_plan,
        std::vector<uint16_t>& counts)
      : symbols(std::move(all_symbols)),
        plan_bits(bits_of_plan),
        weight_(sample.weight),
        counts_(&counts) {
    const TokenChoice choice(symbols, weight_);
    token_count_ = choice.tokens().size();
    tokens_.resize(symbols.size());
    std::vector<uint32_t> totals(token_count_);
    for (size_t i = 0; i < symbols.size(); ++i) ++totals[tokens_[i] = choice.token(symbols[i])];
    fixed_bits_ = plan_bits / weight_;
    for (size_t token = 0; token < token_count_; ++token) {
      fixed_bits_ += static_cast<float>(totals[token] * choice.tokens()[token].bits);
      chances_.push_back(static_cast<float>(totals[token]) / static_cast<float>(symbols.size()));
    }
    inner = outer = {.cells = std::vector<uint8_t>(symbols.size())};
    bits = cost(outer, inner);
  }

  /// The bits of the sample under both contexts. Each cell is judged by the counts of the others,
  /// so that a context gains nothing by merely being fine.
  float cost(const Context& major, const Context& minor, bool keeps_chances = false) {
    const size_t size = tokens_.size(), contexts = major.count * minor.count;
    if (counts_->size() < contexts * (token_count_ + 1))
      counts_->resize(contexts * (token_count_ + 1));
    uint16_t* const totals = counts_->data();
    uint16_t* const counts = totals + contexts;
    met_.resize(size + 1);
    uint32_t* next = met_.data();
    for (size_t i = 0; i < size; ++i) {
      const uint32_t context = major.cells[i] * minor.count + minor.cells[i];
      *next = i;
      next += counts[context * token_count_ + tokens_[i]]++ == 0;
    }
    const std::span<const uint32_t> firsts(met_.data(), next);
    const auto context_of = [&](size_t i) { return major.cells[i] * minor.count + minor.cells[i]; };
    for (const size_t i : firsts)
      totals[context_of(i)] += counts[context_of(i) * token_count_ + tokens_[i]];
    // The prior is worth this many cells; an entry of a table takes about this many bits.
    constexpr float kPrior = 6, kEntryBits = 3;
    if (keeps_chances) inner_chances_.assign(minor.count * token_count_, 0);
    const bool has_inner = major.count > 1 && !inner_chances_.empty();
    float sum = fixed_bits_ + (major.bits + minor.bits + static_cast<float>(contexts)) / weight_;
    for (const size_t i : firsts) {
      const size_t context = context_of(i), token = tokens_[i];
      const float count = std::exchange(counts[context * token_count_ + token], 0);
      const float prior =
          has_inner ? inner_chances_[minor.cells[i] * token_count_ + token] : chances_[token];
      const float chance =
          (count - 1 + kPrior * prior) / (static_cast<float>(totals[context]) - 1 + kPrior);
      if (keeps_chances) inner_chances_[context * token_count_ + token] = chance;
      sum += count * rough_log2(1 / chance) + kEntryBits / weight_;
    }
    std::fill_n(totals, contexts, 0);
    return sum;
  }

  /// What a change must save to be worth a reader's time.
  float margin() const { return 0.004F * bits + 0.002F * static_cast<float>(symbols.size()); }

  void find_inner(std::span<const Context* const> candidates) {
    float best = bits - margin();
    for (const Context* candidate : candidates) {
      const float tried = cost(outer, *candidate);
      if (tried >= best) continue;
      bits = best = tried;
      inner = *candidate;
    }
  }

  void find_outer(std::span<const Context* const> candidates) {
    if (inner.count == 1) return;
    cost(outer, inner, true);
    float best = bits - margin();
    for (const Context* candidate : candidates) {
      if (candidate->levels.tap == inner.levels.tap ||
          candidate->count * inner.count > kMostPlaneContexts) {
        continue;
      }
      const float tried = cost(*candidate, inner);
      if (tried >= best) continue;
      bits = best = tried;
      outer = *candidate;
    }
  }

  std::vector<uint32_t> symbols;
  float plan_bits;
  Context inner, outer;
  float bits = 0;

 private:
  float weight_, fixed_bits_ = 0;
  std::vector<uint16_t>* counts_;
  size_t token_count_ = 0;
  std::vector<uint8_t> tokens_;
  std::vector<float> chances_, inner_chances_;
  std::vector<uint32_t> met_;
};

/// Finds the keys under which values most often repeat, and the symbols that they would give.
class KeySearch {
 public:
  KeySearch(const PlaneSample& sample, std::span<const uint32_t> symbols)
      : sample_(sample), symbols_(symbols), hashes_(symbols.size()) {
    for (const uint32_t symbol : symbols)
      worth_.push_back(symbol == 0 ? 0 : std::bit_width(symbol));
  }

  std::vector<PlaneTap> find() {
    std::vector<PlaneTap> keys;
    size_t best = symbols_.size() / 32;
    while (keys.size() < PlanePlan::kMostKeys) {
      const Feature* chosen = nullptr;
      for (const Feature& feature : sample_.features) {
        if (feature.bits > 0 || std::ranges::count(keys, feature.tap) > 0) continue;
        const size_t score = hits(feature);
        if (score <= best) continue;
        best = score;
        chosen = &feature;
      }
      if (!chosen) break;
      keys.push_back(chosen->tap);
      std::ranges::transform(hashes_, chosen->values, hashes_.begin(), mix_key);
    }
    return keys;
  }

  std::vector<uint32_t> guessed_symbols() {
    guesses_.fill(0);
    std::vector<uint32_t> guessed;
    for (size_t i = 0; i < symbols_.size(); ++i) {
      const uint32_t value = sample_.values[i];
      const bool hits =
          std::exchange(guesses_[hashes_[i] >> (32 - kPlaneGuessBits)], value) == value;
      guessed.push_back(hits ? 0 : symbols_[i] + 1);
    }
    return guessed;
  }

 private:
  size_t hits(const Feature& feature) {
    guesses_.fill(0);
    size_t score = 0;
    for (size_t i = 0; i < symbols_.size(); ++i) {
      const uint32_t value = sample_.values[i];
      const uint32_t place = mix_key(hashes_[i], feature.values[i]) >> (32 - kPlaneGuessBits);
      score += size_t{worth_[i]} * (std::exchange(guesses_[place], value) == value);
    }
    return score;
  }

  const PlaneSample& sample_;
  std::span<const uint32_t> symbols_;
  std::vector<uint32_t> hashes_;
  std::vector<uint8_t> worth_;
  std::array<uint32_t, size_t{1} << kPlaneGuessBits> guesses_{};
};

std::vector<const Context*> pointers(const std::vector<Context>& contexts) {
  std::vector<const Context*> all;
  all.reserve(contexts.size());
  for (const Context& context : contexts) all.push_back(&context);
  return all;
}

}  // namespace

PlanePlan PlanePlanner::plan(const PlaneSample& sample) {
  // The inner context is fine, as neighbouring levels can share a table; the outer one is coarse.
  const float cells = sample.weight * static_cast<float>(sample.values.size());
  const size_t inner_levels = cells < 3e3F ? 8 : cells < 3e4F ? 20 : 40;
  const size_t outer_levels = cells < 1e5F ? 4 : 7;
  const auto inner_of = [&](const Feature& feature) {
    return feature.tap.kind == PlaneTap::kRecord ? sort_into_levels(feature, 256, 256)
                                                 : sort_into_levels(feature, inner_levels, 96);
  };
  std::vector<Context> inners;
  for (const Feature& feature : sample.features) inners.push_back(inner_of(feature));
  std::vector<Trial> trials;
  trials.emplace_back(sample, sample.values, 0, counts_);
  trials[0].find_inner(pointers(inners));

  PlanePlan plan;
  Feature prediction{{PlaneTap::kPrediction}};
  if (sample.is_number) plan.predictor = fit_predictor(sample, prediction.values);
  if (plan.predictor.is_used) {
    std::vector<uint32_t> symbols(sample.values.size());
    std::ranges::transform(sample.values, prediction.values, symbols.begin(), fold_value);
    std::string stored;
    plan.write(stored);
    float plan_bits = 6.0F * static_cast<float>(stored.size());
    for (size_t i = 0; i < inners.size(); ++i) {
      if (std::ranges::count(plan.predictor.terms, sample.features[i].tap) == 0) continue;
      plan_bits += std::exchange(inners[i].bits, 0);
    }
    inners.push_back(inner_of(prediction));
    trials.emplace_back(sample, std::move(symbols), plan_bits, counts_)
        .find_inner(pointers(inners));
  }

  // A second context seldom saves a fifth, so a trial that is further behind is given up.
  const float least = std::ranges::min_element(trials, {}, &Trial::bits)->bits;
  std::vector<Context> outers;
  if (cells >= 2e3F && least > 0.01F * static_cast<float>(sample.values.size())) {
    for (const Feature& feature : sample.features)
      outers.push_back(sort_into_levels(feature, outer_levels, 24));
    if (trials[0].bits < 1.25F * least) trials[0].find_outer(pointers(outers));
    if (trials.size() > 1 && trials[1].bits < 1.25F * least) {
      outers.push_back(sort_into_levels(prediction, outer_levels, 24));
      trials[1].find_outer(pointers(outers));
    }
  }
  if (trials.size() > 1 && trials[1].bits < trials[0].bits - trials[0].margin()) {
    std::swap(trials[0], trials[1]);
  } else {
    plan.predictor = {};
    for (auto* contexts : {&inners, &outers}) {
      if (!contexts->empty() && contexts->back().levels.tap == prediction.tap) contexts->pop_back();
    }
  }
  const Trial* best = &trials[0];

  KeySearch search(sample, best->symbols);
  std::optional<Trial> guessed;
  if (const std::vector<PlaneTap> keys = search.find(); !keys.empty()) {
    guessed.emplace(sample, search.guessed_symbols(), best->plan_bits, counts_);
    // Guessing is the one step that a reader takes a cell at a time, so it must save more.
    const float bound = best->bits - 4 * best->margin();
    if (guessed->cost(best->outer, best->inner) < 1.05F * bound) {
      guessed->find_inner(pointers(inners));
      guessed->find_outer(pointers(outers));
    }
    if (guessed->bits < bound) {
      plan.keys = keys;
      best = &*guessed;
    }
  }
  for (const Context* context : {&best->outer, &best->inner}) {
    if (context->count > 1) plan.contexts.push_back(context->levels);
  }
  return plan;
}

}  // namespace h1fmt
