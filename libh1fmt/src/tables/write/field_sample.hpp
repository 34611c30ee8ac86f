// A sample of a field, on which the writer tries its predictors.
#pragma once

#include <span>
#include <vector>

#include "tables/field_plan.hpp"

namespace h1fmt {

using Values = std::vector<uint64_t>;

class FieldSample {
 public:
  /// Takes about `wanted` entries, and looks at the last `reach` of the earlier fields.
  FieldSample(const FieldSetting& setting, size_t wanted, size_t reach, uint32_t stride);

  size_t size() const { return sample_.size(); }
  /// The sample's part of the field.
  double share() const {
    return static_cast<double>(size()) / static_cast<double>(field_.rows.size());
  }
  const Field& field() const { return field_; }

  /// The sample's symbols under the plan's base.
  Values symbols(const FieldPlan& plan) const;
  /// A plan with the arithmetic on one or two taps that comes closest at a few probes.
  FieldPlan best_base() const;
  /// The taps that could be contexts. They reach back `own_lags` rows in the field itself.
  Taps context_candidates(const FieldPlan& plan, uint32_t own_lags) const;
  /// What a tap shows at the first `count` entries. `symbols` stand in for the field's residuals.
  Values look(const Tap& tap, const Values& symbols, size_t count) const;

 private:
  const Field& tapped(const Tap& tap) const {
    return tap.back == 0 ? field_ : *setting_.earlier[setting_.earlier.size() - tap.back];
  }
  unsigned scale(size_t entry) const {
    return setting_.scales.empty() ? 0 : setting_.scales[entry];
  }

  Values gather(const Tap& tap, std::span<const size_t> entries) const;

  const FieldSetting& setting_;
  const Field& field_;
  std::vector<size_t> sample_;
  size_t reach_;
  Taps own_taps_ = {{0, 1}};
};

/// A plan with the bits that it is expected to take on the sample.
struct Estimate {
  FieldPlan plan;
  double bits = 0;
};

/// Each completes a plan that has only its base. They give up, with the cost under no context,
/// if that is over `most_bits`.
Estimate plan_modelled(const FieldSample& sample, FieldPlan plan, double most_bits);
Estimate plan_counted(const FieldSample& sample, FieldPlan plan, double most_bits);

}  // namespace h1fmt
