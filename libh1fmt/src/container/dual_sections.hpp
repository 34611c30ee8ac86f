// The section types that hold the mapping between a matrix and its graph.
#pragma once

#include <array>
#include <string_view>

namespace h1fmt {

inline constexpr std::array<std::string_view, 2> kDualSections = {"AMAP", "PART"};

}  // namespace h1fmt
