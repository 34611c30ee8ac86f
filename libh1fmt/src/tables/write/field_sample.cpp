#include "tables/write/field_sample.hpp"

namespace h1fmt {

FieldSample::FieldSample(const FieldSetting& setting, size_t wanted, size_t reach, uint32_t stride)
    : setting_(setting), field_(setting.field), reach_(std::min(setting.earlier.size(), reach)) {
  // A few long windows: runs of neighbours show what scattered entries would not.
  const size_t size = field_.rows.size();
  const size_t windows = size <= wanted ? 1 : 8;
  sample_.reserve(std::min(size, wanted));
  for (size_t window = 0; window < windows; ++window) {
    for (size_t i = 0; i < std::min(size, wanted) / windows; ++i) {
      sample_.push_back(size / windows * window + i);
    }
  }
  if (stride > 1) own_taps_.push_back({0, stride});
}

Values FieldSample::gather(const Tap& tap, std::span<const size_t> entries) const {
  TapCursor cursor(tap, setting_);
  Values values(entries.size());
  for (size_t i = 0; i < values.size(); ++i) values[i] = cursor.at(field_.rows[entries[i]]);
  return values;
}

Values FieldSample::symbols(const FieldPlan& plan) const {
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

FieldPlan FieldSample::best_base() const {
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

  FieldPlan best;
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

Taps FieldSample::context_candidates(const FieldPlan& plan, uint32_t own_lags) const {
  Taps taps;
  const auto add = [&](Tap tap, bool has_residuals) {
    taps.push_back(tap);
    if (!tapped(tap).is_label) taps.push_back({tap.back, tap.lag, Tap::kCoarse});
    if (has_residuals) taps.push_back({tap.back, tap.lag, Tap::kResidual});
  };
  for (const Tap& tap : own_taps_) add(tap, !plan.operands.empty());
  for (uint32_t lag = 2; lag <= own_lags; ++lag) add({0, lag}, !plan.operands.empty());
  for (uint32_t back = 1; back <= reach_; ++back) {
    if (!tapped({back}).is_constant) add({back}, !tapped({back}).residuals.empty());
  }
  return taps;
}

Values FieldSample::look(const Tap& tap, const Values& symbols, size_t count) const {
  if (tap.back > 0 || tap.view != Tap::kResidual) return gather(tap, {sample_.data(), count});
  Values values(count);
  for (size_t i = tap.lag; i < count; ++i) values[i] = coarse(symbols[i - tap.lag]);
  return values;
}

}  // namespace h1fmt
