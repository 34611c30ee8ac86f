// The calls of several cohorts, side by side.
#pragma once

#include <span>

#include "h1fmt/record.hpp"
#include "variants/merge/values.hpp"

namespace h1fmt {

/// What is assumed where no call tells.
inline constexpr uint32_t kUsualPloidy = 2;

struct CohortCalls {
  size_t samples = 0;
  /// Both are null if the cohort lacks the record.
  const Genotypes* calls = nullptr;
  const AlleleMove* move = nullptr;
};

/// A cohort that lacks the record gets `./.` or `0/0`, as long as the longest call. One that has
/// it without GT gets `.`.
Genotypes join_calls(std::span<const CohortCalls> cohorts, size_t alts, bool missing_to_ref);

}  // namespace h1fmt
