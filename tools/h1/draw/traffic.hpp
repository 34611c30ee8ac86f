// How many haplotypes take each link of a backbone.
#pragma once

#include <cstdint>
#include <vector>

#include "h1fmt/dual.hpp"

namespace h1 {

struct Traffic {
  uint64_t walks = 0;
  /// By cut: the walks that go round it, or whose calls do not tell.
  std::vector<uint64_t> bypassing;
  /// By segment: the walks with a missing call for an allele that replaces it, or follows it.
  std::vector<uint64_t> missing;
};

/// By backbone. The cohort needs its `missing` rows.
std::vector<Traffic> count_traffic(const h1fmt::DualGraph& dual);

}  // namespace h1
