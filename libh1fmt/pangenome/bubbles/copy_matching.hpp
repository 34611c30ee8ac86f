// Decides which of a walk's passes through a site stands for which of the reference's.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "pangenome/bubbles/inner_sites.hpp"

namespace h1fmt {

struct PassingWalk {
  std::span<const Step> steps;
  std::span<const Pass> passes;
};

inline constexpr uint32_t kNoPass = UINT32_MAX;

/// For each pass of the reference, one of the walk's through the same site, or kNoPass. Passes are
/// matched only within matched passes, each at most once, and the copies of a loop in their order.
std::vector<uint32_t> match_passes(const PassingWalk& reference, const PassingWalk& walk);

/// The steps of a pass with both its bounds, turned round if it runs against `like`.
std::vector<Step> steps_like(const PassingWalk& walk, const Pass& pass, const Pass& like);
/// Whether those would be the reference's steps.
bool is_same_pass(const PassingWalk& reference, const Pass& like, const PassingWalk& walk,
                  const Pass& pass);

}  // namespace h1fmt
