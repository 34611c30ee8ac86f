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
inline bool has_info_text(const RecordText& text) {
  static const RecordText kDefaults;
  return text != kDefaults;
}

/// A row for each sample of each record that has `RecordText::samples`.
size_t sample_rows(std::span<const Record> records, size_t samples);
Table make_format_table(std::span<const Record> records, size_t samples);

/// Reads a table's cells by row, fastest where each row follows the last.
class RowCells {
 public:
  /// The cells before `first_column` are in every row, and are not joined. With `is_named`, a cell
  /// is joined behind a semicolon and its column's name; else behind the colon that starts that.
  RowCells(const Table& table, uint32_t first_column, bool is_named);

  /// Of a column before the first.
  std::string_view cell(uint32_t column, uint32_t row) const {
    return cursors_[column].cells->string(row);
  }
  /// Sets `out` to the rows from `first` to before `end`, with tabs between them.
  void join(uint32_t first, uint32_t end, std::string& out);

 private:
  struct Cursor {
    const Column* cells;
    const char* text;
    /// Of the next cell, if `visit` is the table's.
    const uint32_t* end = nullptr;
    uint32_t begin = 0, visit = 0;
    /// Where its label is in `labels_`.
    uint32_t label = 0, label_size = 0;
  };
  static constexpr size_t kShortLabel = 32;

  const Table& table_;
  uint32_t first_column_;
  bool is_named_;
  std::vector<Cursor> cursors_;
  std::string labels_;
  /// A visit is a run of rows that follow one another.
  uint32_t visit_ = 1, next_row_ = 0;
};

RowCells info_cells(const Table& table);
inline RowCells format_cells(const Table& table) { return {table, 0, false}; }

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
  size_t filled = 0;
  static constexpr size_t kRowBytes = 3 * (sizeof(uint32_t) + sizeof(uint64_t));

  explicit SampleContext(size_t rows);
  void add(uint32_t record_number, const Genotypes& genotypes, size_t samples);
  TableContext context() const;
};

}  // namespace h1fmt
