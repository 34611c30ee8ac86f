// Tables: rows of named text and integer cells, each column predicted from earlier ones.
//
// A text cell is stored as a *shape*, from a dictionary, and the numbers that fill its gaps. So
// every column becomes one or more *fields* of integers, and only fields are entropy-coded.
// See spec/tables.md.
#pragma once

#include <cstdint>
#include <cstring>
#include <deque>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/error.hpp"
#include "h1fmt/limits.hpp"
#include "h1fmt/profile.hpp"

namespace h1fmt {

/// Integers, each at a row of its table. The rows ascend.
struct Field {
  std::vector<uint32_t> rows;
  std::vector<uint64_t> values;
  /// Once coded against a base: what each value differed by, as `coarse` gives it.
  std::vector<uint8_t> residuals;
  /// A hint to the writer: the values name things, so arithmetic on them means nothing.
  bool is_label = false;
  /// Set by the writer, which then does not try the field as a context.
  bool is_constant = false;

  void reserve(size_t size) {
    rows.reserve(size);
    values.reserve(size);
  }
  void add(uint32_t row, uint64_t value) {
    rows.push_back(row);
    values.push_back(value);
  }
};

struct Column {
  /// This many bytes follow the text, so that a short cell is copied without a branch.
  static constexpr size_t kSlack = 16;

  std::string name;
  bool is_text = false;
  /// The rows that have a cell, with its integer; for text, with the number of its shape.
  Field cells;
  /// The text cells end to end, and where each ends.
  std::string text;
  std::vector<uint32_t> ends;
  /// After decoding: the bytes of the column's fields, without its share of the dictionary.
  size_t stored_bytes = 0;

  size_t size() const { return cells.rows.size(); }
  size_t text_size() const { return ends.empty() ? 0 : ends.back(); }
  /// By cell, which is by row only in a column that every row has.
  uint64_t integer(size_t cell) const { return cells.values[cell]; }
  std::string_view string(size_t cell) const {
    const uint32_t begin = cell == 0 ? 0 : ends[cell - 1];
    return {text.data() + begin, ends[cell] - begin};
  }
};

class Table;

/// What a reader knows before it decodes a table, for the same rows: the table may be predicted
/// from it. Writer and reader must add the same things in the same order.
struct TableContext {
  std::vector<const Field*> fields;
  std::vector<const Column*> texts;

  TableContext& add(const Field& field);
  /// A table that has been encoded or decoded.
  TableContext& add(const Table& table);
};

class Table {
 public:
  static constexpr size_t kMaxColumns = 4096;

  Table() = default;
  Table(Table&&) = default;
  Table& operator=(Table&&) = default;

  /// A hint, before any column is added.
  void reserve(size_t rows);
  /// Names need not differ. Returns the column's number.
  uint32_t add_text_column(std::string name);
  uint32_t add_integer_column(std::string name);
  /// Gives the current row a cell. A row has at most one in each column, and keeps their order.
  void put(uint32_t column, std::string_view text) { put(column, text, text.size()); }
  void put(uint32_t column, uint64_t value) {
    column_list_[column]->cells.add(rows(), value);
    open_layout_.push_back(column);
  }
  /// The first `size` bytes of `text`. Where more follow, a short cell is copied faster.
  [[gnu::always_inline]] void put(uint32_t column, std::string_view text, size_t size) {
    Column& target = *column_list_[column];
    const size_t begin = target.text_size();
    if (begin + size + Column::kSlack > target.text.size()) make_room(target, begin + size);
    if (size <= Column::kSlack && text.size() >= Column::kSlack) {
      std::memcpy(&target.text[begin], text.data(), Column::kSlack);
    } else if (size > 0) {
      std::memcpy(&target.text[begin], text.data(), size);
    }
    target.ends.push_back(begin + size);
    target.cells.rows.push_back(rows());
    open_layout_.push_back(column);
  }
  void end_row();

  /// Call once. `stride` hints that a row resembles the one so many rows before it.
  /// In the direct profile the result is not entropy-coded: see `table_codec`.
  std::string encode(Profile profile, const TableContext& context = {}, uint32_t stride = 0);
  /// The number of rows is not stored in the table: its owner knows it.
  static Table decode(std::string_view bytes, uint64_t rows, const Limits& limits,
                      const TableContext& context = {});

  size_t rows() const { return layout_ids_->values.size(); }
  const std::deque<Column>& columns() const { return columns_; }
  /// The columns in which `row` has a cell, in the row's order.
  std::span<const uint32_t> layout(size_t row) const { return layouts_[layout_ids_->values[row]]; }
  /// The first column of this name, or null. It is corrupt if that is of the other kind.
  const Column* find(std::string_view name, bool is_text) const;
  /// As `find`, for a column in which every row must have a cell.
  const Column& full_column(std::string_view name, bool is_text) const;

 private:
  static void make_room(Column& column, size_t size);

  friend struct TableContext;
  friend class TableEncoder;
  friend class TableDecoder;

  std::deque<Column> columns_;
  std::vector<std::vector<uint32_t>> layouts_;
  /// Contexts point to fields and columns, so these stay put when the table moves.
  std::unique_ptr<Field> layout_ids_ = std::make_unique<Field>();
  std::deque<Field> number_fields_;
  /// In coding order, once encoded or decoded.
  TableContext coded_;

  size_t expected_rows_ = 0;
  std::vector<Column*> column_list_;
  std::vector<uint32_t> open_layout_;
  std::map<std::vector<uint32_t>, uint32_t> layout_numbers_;
};

/// The codec for a section that holds tables.
constexpr Codec table_codec(Profile profile) {
  return profile == Profile::kDirect ? Codec::kZstd : Codec::kStored;
}
/// The codec for a section that holds free text.
constexpr Codec text_codec(Profile profile) {
  return profile == Profile::kArchive ? Codec::kTextModel : Codec::kZstd;
}

}  // namespace h1fmt
