// What the encoder and the decoder both work out for a row of a plane, a stretch at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "tiles/plane_kernels.hpp"

namespace h1fmt {

/// What a row's taps may read besides other planes. A null row is all zeros.
struct RowFacts {
  uint32_t record = 0, gaps = 0, label = 0;
  const uint32_t *calls = nullptr, *previous = nullptr;
  /// By sample, the gaps of its shape; null if every cell has a value. This plane fills `gap`.
  const uint32_t* shape_gaps = nullptr;
  uint32_t gap = 0;
};

class PlaneRow {
 public:
  /// Few enough cells to stay in the nearest cache from one loop to the next.
  static constexpr size_t kStretch = 1024;
  using Stretch = std::array<uint32_t, kStretch>;

  explicit PlaneRow(const PlaneKernels& kernels) : kernels_(kernels) {}

  /// `other_plane(tap)` gives the row of a kValue or kSymbol tap.
  template <class OtherPlane>
  void start(const PlanePlan& plan, const RowFacts& facts, size_t width, OtherPlane other_plane) {
    plan_ = &plan;
    facts_ = facts;
    const auto constant = [&](size_t which, uint32_t value) {
      std::fill_n(constants_[which].begin(), std::min(kStretch, padded_cells(width)), value);
      return Input{constants_[which].data(), 0};
    };
    const auto row = [](const uint32_t* cells) { return cells ? Input{cells, 1} : Input(); };
    const auto find = [&](PlaneTap tap) {
      if (tap.kind >= PlaneTap::kValue) return row(other_plane(tap));
      if (tap.kind == PlaneTap::kCall) return row(facts.calls);
      if (tap.kind == PlaneTap::kPrevious) return row(facts.previous);
      if (tap.kind == PlaneTap::kPrediction) return Input{predictions(), 0};
      if (tap.kind == PlaneTap::kRecord) return constant(0, facts.record);
      return tap.kind == PlaneTap::kGaps ? constant(1, facts.gaps) : constant(2, facts.label);
    };
    const std::vector<PlaneTap>& terms = plan.predictor.terms;
    for (size_t i = 0; i < terms.size(); ++i) terms_[i] = find(terms[i]);
    for (size_t i = 0; i < plan.contexts.size(); ++i) levels_[i] = find(plan.contexts[i].tap);
    for (size_t i = 0; i < plan.keys.size(); ++i) keys_[i] = find(plan.keys[i]);
  }

  /// Finds the predictions and contexts of `count` cells, at most kStretch, from `first` on.
  void model(size_t first, size_t count) {
    std::array<const uint32_t*, PlanePredictor::kMostTerms> rows{};
    if (plan_->predictor.is_used) {
      for (size_t i = 0; i < plan_->predictor.terms.size(); ++i) rows[i] = terms_[i].at(first);
      kernels_.predict(plan_->predictor, rows.data(), facts_.calls + first, count,
                       predictions_.data());
    }
    for (size_t i = 0; i < plan_->contexts.size(); ++i) rows[i] = levels_[i].at(first);
    kernels_.find_contexts(*plan_, rows.data(),
                           facts_.shape_gaps ? facts_.shape_gaps + first : nullptr, facts_.gap,
                           count, contexts_.data());
  }
  const uint32_t* predictions() const {
    return plan_->predictor.is_used ? predictions_.data() : kZeros.data();
  }
  const uint32_t* contexts() const { return contexts_.data(); }

  /// For the same cells, their places in the table of guesses.
  const uint32_t* guess_places(size_t first, size_t count) {
    std::array<const uint32_t*, PlanePlan::kMostKeys> rows{};
    for (size_t i = 0; i < plan_->keys.size(); ++i) rows[i] = keys_[i].at(first);
    kernels_.hash(rows.data(), plan_->keys.size(), count, places_.data());
    return places_.data();
  }

 private:
  static constexpr Stretch kZeros{};
  /// A whole row, or with a step of 0, one stretch that serves for all.
  struct Input {
    const uint32_t* cells = kZeros.data();
    size_t step = 0;

    const uint32_t* at(size_t first) const { return cells + first * step; }
  };

  const PlaneKernels& kernels_;
  const PlanePlan* plan_ = nullptr;
  RowFacts facts_;
  std::array<Input, PlanePredictor::kMostTerms> terms_;
  std::array<Input, PlanePlan::kMostContexts> levels_;
  std::array<Input, PlanePlan::kMostKeys> keys_;
  alignas(32) std::array<Stretch, 3> constants_{};
  alignas(32) Stretch predictions_{}, contexts_{}, places_{};
};

}  // namespace h1fmt
