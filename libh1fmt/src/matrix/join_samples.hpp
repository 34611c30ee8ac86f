// One record from the same record of several cohorts, with the meaning that bcftools merge has.
#pragma once

#include <span>
#include <vector>

#include "h1fmt/record.hpp"

namespace h1fmt {

/// IDs, filters and FORMAT keys are united, QUAL is the highest, DP is summed, AC and AN are
/// counted anew, and any other INFO key has its first value.
Record join_record(std::vector<Record> parts, std::span<const size_t> sample_counts);

}  // namespace h1fmt
