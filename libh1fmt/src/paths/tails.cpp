#include "paths/tails.hpp"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

namespace h1fmt {
namespace {

/// Past these, the rest of a line is one cell.
constexpr size_t kMaxCellsInRow = 64, kMaxNamedColumns = 512;

/// A tab and a tag's name and type; a tab alone; or, before the first tab, nothing.
std::string_view column_name(std::string_view piece) {
  if (piece[0] != '\t') return {};
  return piece.substr(0, piece.size() >= 6 && piece[3] == ':' && piece[5] == ':' ? 6 : 1);
}

class TailTable {
 public:
  void add(std::string_view tail, const Abbreviate& abbreviate) {
    for (size_t cells = 0; !tail.empty(); ++cells) {
      if (cells == kMaxCellsInRow || last_row_.size() >= kMaxNamedColumns) {
        table_.put(column("", true), tail);
        break;
      }
      const std::string_view piece = tail.substr(0, tail.find('\t', 1));
      const std::string_view name = column_name(piece), text = piece.substr(name.size());
      tail.remove_prefix(piece.size());
      if (const auto code = abbreviate ? abbreviate(row_, name, text) : std::nullopt) {
        table_.put(column(name, false), *code);
      } else {
        table_.put(column(name, true), text);
      }
    }
    table_.end_row();
    ++row_;
  }
  std::string encode(Profile profile) { return table_.encode(profile); }

 private:
  /// The first column of this name and kind that the row has not used yet.
  uint32_t column(std::string_view name, bool is_text) {
    auto& by_name = columns_[is_text];
    auto found = by_name.find(name);
    if (found == by_name.end()) found = by_name.try_emplace(std::string(name)).first;
    for (const uint32_t id : found->second) {
      if (std::exchange(last_row_[id], row_) != row_) return id;
    }
    last_row_.push_back(row_);
    return found->second.emplace_back(is_text ? table_.add_text_column(found->first)
                                              : table_.add_integer_column(found->first));
  }

  Table table_;
  std::map<std::string, std::vector<uint32_t>, std::less<>> columns_[2];
  std::vector<size_t> last_row_;  ///< By column.
  size_t row_ = 0;
};

}  // namespace

std::string encode_tails(const StringList& tails, Profile profile, const Abbreviate& abbreviate) {
  if (tails.text.empty()) return {};
  TailTable table;
  for (size_t row = 0; row < tails.size(); ++row) table.add(tails[row], abbreviate);
  return table.encode(profile);
}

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
    size += column.text.size() + column.size() * (column.name.size() + (column.is_text ? 0 : 4));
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
