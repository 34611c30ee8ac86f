// What each haplotype does in each column of the picture of paths.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

#include "h1/draw/path_layout.hpp"

namespace h1 {

inline constexpr size_t kMostColumns = 1024;
/// The highest depth of each level but the last, which has all higher ones.
inline constexpr std::array<int, 8> kLevelDepths = {1, 2, 3, 4, 8, 12, 16, 24};

struct PathRow {
  struct Cell {
    /// 0 where the haplotype does not pass; negative where it passes against its own direction.
    int8_t level = 0;
    /// It passes, but not on just the reference's nodes.
    bool differs = false;
  };

  std::string name;
  bool is_reference = false;
  /// All its paths are written from right to left.
  bool is_turned = true;
  std::vector<Cell> cells;
};

struct PathRows {
  /// Columns from `begin` up to `end`, and the bases of one pass through them.
  struct Feature {
    size_t begin, end;
    double bases;
  };

  PathRows(const PathLayout& layout, const PathChoice& paths);

  size_t columns = 0;
  /// The reference first, and like haplotypes together.
  std::vector<PathRow> rows;
  /// The chief stretches that haplotypes lack, repeat or invert, from left to right.
  std::vector<Feature> features;
};

/// Leaves `bases` at 0.
std::vector<PathRows::Feature> find_features(const std::vector<PathRow>& rows, size_t columns);

}  // namespace h1
