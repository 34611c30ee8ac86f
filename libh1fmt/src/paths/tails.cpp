#include "paths/tails.hpp"

#include <vector>

namespace h1fmt {

StringList decode_tails(std::string_view bytes, uint64_t rows, const Limits& limits,
                        const Expand& expand) {
  StringList tails;
  if (bytes.empty()) {
    within_limit(rows, limits.table_values, "lines");
    within_memory(sizeof(uint64_t) * rows, limits, "a list of lines");
    tails.ends.resize(rows);
    return tails;
  }
  const Table table = Table::decode(bytes, rows, limits);
  struct Cursor {
    const Column* column;
    size_t next = 0;
  };
  std::vector<Cursor> cursors;
  uint64_t size = 0;
  for (const Column& column : table.columns()) {
    if (!column.is_text && !expand) corrupt("gfa-lines", "only segments may have derived tags");
    cursors.push_back({&column});
    size += column.text_size() + column.size() * (column.name.size() + (column.is_text ? 0 : 4));
  }
  within_limit((size + 3) / 4, limits.section_bytes, "groups of 4 bytes of tags");
  within_memory(size, limits, "the text of the tags");
  tails.text.reserve(size);
  tails.ends.reserve(rows);
  for (size_t row = 0; row < rows; ++row) {
    for (const uint32_t id : table.layout(row)) {
      auto& [column, next] = cursors[id];
      tails.text += column->name;
      if (column->is_text) {
        tails.text += column->string(next++);
      } else {
        expand(tails.text, row, column->integer(next++));
      }
    }
    tails.ends.push_back(tails.text.size());
  }
  return tails;
}

}  // namespace h1fmt
