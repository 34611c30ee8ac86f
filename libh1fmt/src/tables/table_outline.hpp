// What a table's plan tells without any field being decoded (spec/tables.md, "Layout").
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/limits.hpp"

namespace h1fmt {

struct ColumnOutline {
  std::string name;
  /// The texts that its cells can be; nothing if a shape has a gap, or the cells are integers.
  std::optional<std::vector<std::string>> texts;
};

/// By column number. References to the table's context are left for decoding to check.
std::vector<ColumnOutline> outline_table(std::string_view bytes, const Limits& limits);

}  // namespace h1fmt
