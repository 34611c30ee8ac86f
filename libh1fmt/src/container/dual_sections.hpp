// The section types that hold the mapping between a matrix and its graph.
#pragma once

#include <array>
#include <string_view>

namespace h1fmt {

inline constexpr std::array<std::string_view, 0> kDualSections = {};

}  // namespace h1fmt
