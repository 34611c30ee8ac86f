#include <filesystem>

#include "h1fmt/io/selection.hpp"
#include "lists/lists.hpp"

namespace h1fmt::io {

std::vector<std::string> read_file_list(const std::string& path, const Context& context) {
  const ContextScope scope(context);
  std::vector<std::string> paths;
  for (const ListRow& row : read_list(path, {})) {
    // A name may hold a comma, or start with what otherwise marks a comment.
    if (std::filesystem::exists(row.line)) {
      paths.push_back(row.line);
    } else if (!row.line.starts_with('#')) {
      paths.push_back(row.fields.size() == 1 ? row.fields[0] : row.line);
    }
  }
  return paths;
}

}  // namespace h1fmt::io
