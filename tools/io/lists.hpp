// Lists of samples, groups and regions, as people and spreadsheets save them.
#pragma once

#include <string>
#include <vector>

namespace h1 {

struct ListRow {
  std::string place;  ///< "FILE: line N", for messages.
  std::string line;
  /// Split at tabs, else commas or semicolons; trimmed, and with quotes removed.
  std::vector<std::string> fields;
};

/// Leaves out blank rows. Rows that start with `#` are kept, since a name may.
std::vector<ListRow> read_list(const std::string& path);

}  // namespace h1
