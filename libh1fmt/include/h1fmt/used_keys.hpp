// The names that a matrix's records use, for a format that has to declare them first.
#pragma once

#include <string>
#include <vector>

#include "h1fmt/query.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// Each name comes once.
struct UsedKeys {
  std::vector<std::string> contigs, filters;
  /// A key that has a value ends in `=`.
  std::vector<std::string> info;
  std::vector<std::string> format;
};

/// For the blocks that overlap `regions`, so their other records count too. It reads only INFO
/// sections, and as a rule decodes no value.
UsedKeys used_keys(const MatrixReader& reader, const RegionSet& regions = {});

}  // namespace h1fmt
#pragma GCC visibility pop
