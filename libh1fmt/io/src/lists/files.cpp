#include <algorithm>
#include <filesystem>

#include "h1fmt/io/selection.hpp"
#include "lists/lists.hpp"
#include "streams/input.hpp"

namespace h1fmt::io {
namespace {

constexpr const char* kFileHeadings = "path paths file files filename filepath url input shard";

bool is_file(std::string_view name) {
  if (is_url(name)) return name.find_first_of(" \t") == name.npos;
  std::error_code ignored;
  const auto status = std::filesystem::status(name, ignored);
  return std::filesystem::exists(status) && !std::filesystem::is_directory(status);
}

}  // namespace

std::vector<std::string> read_file_list(const std::string& path, const Context& context) {
  const ContextScope scope(context);
  Input input(path);
  const List list =
      read_list(input, {is_file, kFileHeadings, [](const ListRow&) { return false; }});
  const std::vector<size_t> named = list.columns_named(kFileHeadings);
  const std::optional<size_t> column =
      list.first_with(named.empty() ? list.all_columns() : named, is_file);
  std::vector<std::string> paths;
  for (const ListRow& row : list.rows) {
    // What is no file is passed on as it was written, and fails when it is opened.
    if (list.headings.empty() && std::ranges::all_of(row.cells, is_file)) {
      paths.insert(paths.end(), row.cells.begin(), row.cells.end());
    } else if (row.cells.size() == 1) {
      paths.push_back(row.cells[0]);
    } else if (!column || row.cell(*column).empty() ||
               (row.is_split_at_blanks && list.headings.size() < 2)) {
      paths.push_back(row.line);
    } else {
      paths.push_back(row.cells[*column]);
    }
  }
  return paths;
}

}  // namespace h1fmt::io
