// The INFO of a joined record.
#pragma once

#include <span>

#include "variants/merge/join.hpp"

namespace h1fmt {

/// DP and DP4 are summed. AC and AN are counted anew, or summed where there are no calls. Any other
/// key has its first known value, for each allele if it goes by allele. `joined` has all but its
/// text, and `moves` one entry for each part.
std::string join_info(std::span<const CohortRecord* const> parts, std::span<AlleleMove> moves,
                      const Record& joined, const JoinRules& rules);

}  // namespace h1fmt
