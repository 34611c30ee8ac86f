// Lists of samples, groups, regions and files, as people and spreadsheets save them. This finds a
// file's separator, title and header once; each kind of list then decides what its columns mean.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace h1fmt::io {

class Input;

struct ListRow {
  size_t number = 0;  ///< Of its first line.
  std::string line;
  /// Trimmed and without quotes. The last is not empty.
  std::vector<std::string> cells;
  /// The line has no separator but blanks, so a name with a space may be in several cells.
  bool is_split_at_blanks = false;

  /// Empty past the last.
  std::string_view cell(size_t column) const {
    return column < cells.size() ? std::string_view(cells[column]) : "";
  }
};

struct ListKind {
  /// Whether the text names something that there is. A line that does is never split or skipped.
  std::function<bool(std::string_view)> is_name;
  /// The words that make a row the header, between spaces, as `heading_of` gives them.
  std::string headings;
  /// Whether a row above the first name may be a header, though it has none of those words.
  std::function<bool(const ListRow&)> may_be_header;
  /// Lines to leave out beside blank ones and `#` comments. May be empty.
  std::function<bool(std::string_view line)> is_remark;
};

struct List {
  std::string name;
  char separator = '\t';
  /// One for each column of the header; none if there is no header.
  std::vector<std::string> headings;
  /// Without the title, the header, comments, and empty rows and columns.
  std::vector<ListRow> rows;

  /// "FILE: line N", for messages.
  std::string place(const ListRow& row) const;
  /// The cells of the longest row.
  size_t width() const;
  /// The columns under these headings, which are between spaces, in their order.
  std::vector<size_t> columns_named(std::string_view wanted) const;
  size_t count_in(size_t column, const std::function<bool(std::string_view)>& holds) const;
  /// The first of `columns` with a cell of which `holds` is true.
  std::optional<size_t> first_with(const std::vector<size_t>& columns,
                                   const std::function<bool(std::string_view)>& holds) const;
  std::vector<size_t> all_columns() const;
  /// Whether the file's name ends in one of these, which are between spaces, or in that and `.gz`.
  bool has_extension(std::string_view extensions) const;
};

List read_list(Input& input, const ListKind& kind);

/// The lower-case letters and digits of a cell: `sampleid` for `#Sample ID`.
std::string heading_of(std::string_view cell);
/// Whether `word` is one of `words`, which are between spaces.
bool is_one_of(std::string_view word, std::string_view words);
bool is_digits(std::string_view text);
bool has_digit(std::string_view text);
/// Without blanks and invisible characters at its ends.
std::string_view trimmed(std::string_view text);
std::string lower_case(std::string text);

}  // namespace h1fmt::io
