// Moves a row between ploidies, and between haplotypes and samples.
#pragma once

#include <vector>

#include "h1fmt/row.hpp"

namespace h1fmt {

/// The same slots of the same samples, where each sample has `to` columns and not `from`.
inline Row restride(const Row& row, uint32_t from, uint32_t to, size_t samples) {
  if (from == to && row.width() == samples * to) return row;
  std::vector<uint32_t> columns;
  row.for_each([&](uint32_t column) { columns.push_back(column / from * to + column % from); });
  return {static_cast<uint32_t>(samples * to), std::move(columns)};
}

/// The samples that have a slot in the row.
inline Row samples_of(const Row& row, uint32_t ploidy, size_t samples) {
  std::vector<uint32_t> found;
  row.for_each([&](uint32_t column) {
    if (found.empty() || found.back() != column / ploidy) found.push_back(column / ploidy);
  });
  return {static_cast<uint32_t>(samples), std::move(found)};
}

}  // namespace h1fmt
