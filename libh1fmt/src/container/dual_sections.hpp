// The section types that hold the mapping between a matrix and its graph.
#pragma once

#include <array>
#include <string_view>

namespace h1fmt {

inline constexpr std::array<std::string_view, 1> kDualSections = {"AMAP"};

}  // namespace h1fmt
