// Small changes to the text of VCF headers and fields.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "h1fmt/record.hpp"

namespace h1fmt {

template <class Pieces>
std::string join(const Pieces& pieces, char separator) {
  std::string text;
  for (const auto& piece : pieces) text.append(piece).push_back(separator);
  if (!text.empty()) text.pop_back();
  return text;
}

/// Replaces the key's value, or adds the key at the end. An empty value removes the key.
void set_info(std::string& info, std::string_view key, std::string_view value);
/// Sets AC and AN from the rows: always, or only where INFO has them.
void update_counts(Record& record, bool adds);
/// The value of an attribute in a line such as `##INFO=<ID=DP,Number=1>`; empty if it has none.
std::string_view header_attribute(std::string_view line, std::string_view name);
/// Removes the header lines for which `unwanted` holds.
void remove_header_lines(MatrixHeader& header, bool (*unwanted)(std::string_view line));

}  // namespace h1fmt
