// The section types that hold a matrix.
#pragma once

#include <array>
#include <string_view>

namespace h1fmt {

inline constexpr std::array<std::string_view, 11> kMatrixSections = {
    "SMPL", "HEAD", "BLCK", "SITE", "CNTS", "ROWS", "ALLE", "IDEN", "INFO", "FRMT", "INDX"};

/// Since format 1.1.
inline constexpr std::array<std::string_view, 3> kTileSections = {"TILE", "STRP", "GRID"};

}  // namespace h1fmt
