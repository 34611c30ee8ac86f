// The INFO and FRMT tables: a column for each key, from which the text comes back exactly.
// See spec/vcf.md, "INFO" and "FRMT".
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/words.hpp"
#include "h1fmt/record.hpp"
#include "tables/table.hpp"

namespace h1fmt {

/// The first cells of every row of the INFO table.
enum Leading : uint8_t { kQual, kFilter, kSpelling, kLineEnd, kKeys, kHasSamples, kLeadingCells };

/// A row for each record: QUAL, FILTER, POS as spelled, the line end, FORMAT, then INFO's entries.
Table make_info_table(std::span<const Record> records);
/// Whether the record's row would say anything but the defaults.
bool has_info_text(const RecordText& text);

/// A row for each sample of each record that has `RecordText::samples`.
size_t sample_rows(std::span<const Record> records, size_t samples);
Table make_format_table(std::span<const Record> records, size_t samples);

/// Reads a table's cells by row, fastest at ascending rows.
class RowCells {
 public:
  explicit RowCells(const Table& table);
  [[gnu::always_inline]] std::string_view take(uint32_t column, uint32_t row) {
    auto& [cells, key, is_full, next] = cursors_[column];
    if (is_full) return cells->string(row);
    const std::vector<uint32_t>& rows = cells->cells.rows;
    if (next >= rows.size() || rows[next] != row) {
      next = std::ranges::lower_bound(rows, row) - rows.begin();
    }
    return cells->string(next++);
  }
  std::string_view name(uint32_t column) const { return cursors_[column].name; }
  const Table& table() const { return table_; }
  /// Sets `out` to the cells from this column on, each behind its column's name, with semicolons
  /// between them.
  void join_named(uint32_t row, uint32_t first_column, std::string& out);
  /// Appends these rows, with tabs between them. A cell is behind a colon if its column's name
  /// starts with one.
  void join_fields(uint32_t first_row, size_t rows, std::string& out);

 private:
  struct Cursor {
    const Column* cells;
    std::string_view name;
    bool is_full;
    size_t next = 0;
  };

  template <class Join>
  void join(std::string& out, Join each_piece);

  const Table& table_;
  std::vector<Cursor> cursors_;
};

/// Most of a record's strings keep their length from the default, and then need no call.
inline void set_text(std::string& field, std::string_view text) {
  if (text.size() != field.size()) field.resize(text.size());
  copy_short(text, field.data());
}

/// Throws unless the table has the form that `read_info_text` relies on.
void check_info_table(const Table& table, const Limits& limits);
void check_format_table(const Table& table);
/// Whether the record has rows in the FRMT table.
bool has_sample_text(const Table& info, size_t record);
/// Fills in all but `samples`.
void read_info_text(RowCells& cells, uint32_t record, RecordText& text);
std::string_view read_format(RowCells& cells, uint32_t record);

/// By row of the FRMT table, what a sample's fields may be predicted from.
struct SampleContext {
  Field record, sample, call;
  static constexpr size_t kRowBytes = 3 * (sizeof(uint32_t) + sizeof(uint64_t));

  void add(uint32_t record_number, const Genotypes& genotypes, size_t samples);
  TableContext context() const;
};

}  // namespace h1fmt
