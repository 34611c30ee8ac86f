// Lists of samples, groups and regions, as people and spreadsheets save them.
#pragma once

#include <string>
#include <vector>

namespace h1fmt::io {

struct ListRow {
  std::string place;  ///< "FILE: line N", for messages.
  std::string line;
  /// Split at tabs, else commas or semicolons; trimmed, and with quotes removed.
  std::vector<std::string> fields;
};

/// Leaves out blank rows. Rows that start with `#` are kept, since a name may.
/// `headings` has, for each column in turn, the lower-case names that it goes by, between spaces.
/// Where a header row uses them, the columns are put in that order.
std::vector<ListRow> read_list(const std::string& path, const std::vector<std::string>& headings);

std::string lower_case(std::string text);

}  // namespace h1fmt::io
