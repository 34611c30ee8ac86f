// Reads a list's lines, and settles how they are laid out: which byte separates the cells, and
// whether the first lines are a title or a header rather than entries.
#include "lists/lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "h1fmt/record.hpp"
#include "lists/cells.hpp"
#include "streams/input.hpp"

namespace h1fmt::io {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Of a VCF, whose samples may take gigabytes, only the start of each line is kept.
std::string text_of(Input& input) {
  constexpr size_t kKeptOfLine = 256;
  if (input.format() == InputFormat::kContainer || input.format() == InputFormat::kBcf) {
    invalid(input.name() + " is a file of variants, not a list");
  }
  if (!input.stream().peek(kKeptOfLine).starts_with("##fileformat=VCF")) return input.read_all();
  std::string text, buffer(size_t{1} << 16, '\0');
  size_t column = 0;
  while (const size_t got = input.read(buffer.data(), buffer.size())) {
    for (const char c : std::string_view(buffer.data(), got)) {
      column = c == '\n' || c == '\r' ? 0 : column + 1;
      if (column <= kKeptOfLine) text += c;
    }
  }
  return text;
}

std::string_view first_filled(const ListRow& row) {
  return *std::ranges::find_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
}

class HeaderFinder {
 public:
  HeaderFinder(List& list, const ListKind& kind) : list_(list), rows_(list.rows), kind_(kind) {}

  /// Sets the headings, and leaves only the rows of data.
  void take_header() {
    const std::optional<size_t> header = find_header();
    if (header) {
      const ListRow row = rows_[*header];
      list_.headings = headings_of(row);
      rows_.erase(rows_.begin(), rows_.begin() + static_cast<ptrdiff_t>(*header) + 1);
      // Files that were joined end to end repeat it.
      std::erase_if(rows_, [&](const ListRow& other) { return other.cells == row.cells; });
      if (row.is_split_at_blanks && !rows_.empty() && list_.headings.size() > list_.width()) {
        list_.headings.clear();  // A sentence, and no names of columns.
      }
    }
    std::erase_if(rows_, [&](const ListRow& row) { return is_comment(row); });
    if (!header) drop_title();
    if (has_row_numbers()) list_.headings.emplace(list_.headings.begin());
  }

 private:
  bool has_name(const ListRow& row) const { return std::ranges::any_of(row.cells, kind_.is_name); }
  bool is_comment(const ListRow& row) const {
    const std::string_view first = first_filled(row);
    // A spreadsheet's errors start so too, and their rows must not vanish.
    return first.starts_with('#') && !kind_.is_name(first) &&
           !is_one_of(first, "#N/A #REF! #VALUE! #NAME? #DIV/0! #NUM! #NULL!");
  }
  bool is_heading(std::string_view word) const { return is_one_of(word, kind_.headings); }

  std::vector<std::string> headings_of(const ListRow& row) const {
    std::vector<std::string> headings;
    for (const std::string& cell : row.cells) {
      std::string heading = heading_of(cell);
      if (row.is_split_at_blanks && !headings.empty() && is_heading(headings.back() + heading)) {
        headings.back() += heading;
      } else if (!row.is_split_at_blanks || cell != "#") {
        headings.push_back(std::move(heading));
      }
    }
    return headings;
  }

  bool has_headings(const ListRow& row) const {
    const std::vector<std::string> words = headings_of(row);
    const auto known = std::ranges::count_if(words, [&](const auto& w) { return is_heading(w); });
    if (known == 0 || row.line.starts_with("##")) return false;
    if (!row.is_split_at_blanks || !is_comment(row)) return true;
    // A comment may use such a word too: `# samples to keep` is none, but `#IID SITE AGE` is one.
    const bool is_in_capitals =
        std::ranges::none_of(row.line, [](char c) { return c >= 'a' && c <= 'z'; });
    return known == std::ssize(words) ||
           (row.cells[0] != "#" && (is_in_capitals || 2 * known >= std::ssize(words)));
  }

  /// The last row above the first name that has headings, or else reads like a header. A mistyped
  /// name must not pass for one in silence.
  std::optional<size_t> find_header() const {
    constexpr size_t kMostTitleRows = 20;
    std::optional<size_t> sure, likely;
    for (size_t i = 0, seen = 0; i < rows_.size() && seen < kMostTitleRows; ++i) {
      const ListRow& row = rows_[i];
      if (is_comment(row)) {
        if ((!sure || is_comment(rows_[*sure])) && has_headings(row)) sure = i;
        continue;
      }
      if (has_name(row)) {
        // Where names are numbers, a title such as `Batch 2` holds one by chance.
        const bool may_be_title = seen == 0 && row.is_split_at_blanks &&
                                  !kind_.is_name(row.cells[0]) && !has_digit(row.cells[0]);
        if (!may_be_title) break;
      } else if (has_headings(row)) {
        sure = i;
      } else if (kind_.may_be_header(row) && (seen == 0 || !has_name(rows_[i - 1])) &&
                 (seen == 0 || row.cells.size() > 1 || row.number > rows_[i - 1].number + 1)) {
        likely = i;
      }
      ++seen;
    }
    // A title such as `Sample list` has a heading too, but fewer cells than the header below it.
    if (!likely || (sure && (*sure > *likely || !may_be_title(rows_[*sure], rows_[*likely])))) {
      return sure;
    }
    note(fmt::format("{}: {} is taken for a header", list_.place(rows_[*likely]),
                     quoted(rows_[*likely].line)));
    return likely;
  }

  bool may_be_title(const ListRow& row, const ListRow& below) const {
    return is_comment(row) ||
           (row.line.find(' ') != row.line.npos && !below.is_split_at_blanks &&
            below.cells.size() > (row.is_split_at_blanks ? 1 : row.cells.size()));
  }

  /// Without a header, a title has to be several words that stand apart from the rows below.
  void drop_title() {
    if (rows_.size() < 2) return;
    const ListRow &row = rows_[0], &next = rows_[1];
    const bool is_words =
        row.is_split_at_blanks || (first_filled(row).data() == row.cells.back().data() &&
                                   row.cells.back().find(' ') != std::string::npos);
    const bool stands_apart =
        !next.is_split_at_blanks && (next.number > row.number + 1 || next.cells.size() > 1);
    if (!is_words || !stands_apart || has_name(row)) return;
    note(fmt::format("{}: {} is taken for a title", list_.place(row), quoted(row.line)));
    rows_.erase(rows_.begin());
  }

  /// R's write.table numbers the rows, and gives that column no heading.
  bool has_row_numbers() const {
    const size_t columns = list_.headings.size();
    const auto is_numbered = [&](const ListRow& row) {
      return row.cells.size() == columns + 1 && is_digits(row.cells[0]);
    };
    if (columns == 0 || rows_.empty() || !std::ranges::all_of(rows_, is_numbered)) return false;
    return rows_[0].line.starts_with('"') || !list_.first_with({0}, kind_.is_name);
  }

  List& list_;
  std::vector<ListRow>& rows_;
  const ListKind& kind_;
};

void drop_empty_columns(List& list) {
  const auto is_empty = [](const std::string& cell) { return cell.empty(); };
  const auto is_filled = [](const std::string& cell) { return !cell.empty(); };
  // With no columns to keep to, cells that are only indented move to the left.
  if (std::ranges::count_if(list.headings, is_filled) <= 1 &&
      std::ranges::all_of(list.rows, [&](const ListRow& row) {
        return list.headings.empty() || std::ranges::count_if(row.cells, is_filled) == 1;
      })) {
    std::erase_if(list.headings, is_empty);
    for (ListRow& row : list.rows) {
      row.cells.erase(row.cells.begin(), std::ranges::find_if(row.cells, is_filled));
    }
  }
  std::vector<bool> is_used(std::max(list.width(), list.headings.size()));
  const auto mark = [&](const std::vector<std::string>& cells) {
    for (size_t i = 0; i < cells.size(); ++i) is_used[i] = is_used[i] || !cells[i].empty();
  };
  const auto compact = [&](std::vector<std::string>& cells) {
    size_t kept = 0;
    for (size_t i = 0; i < cells.size(); ++i) {
      if (is_used[i]) cells[kept++].swap(cells[i]);
    }
    cells.resize(kept);
  };
  mark(list.headings);
  for (const ListRow& row : list.rows) mark(row.cells);
  compact(list.headings);
  for (ListRow& row : list.rows) compact(row.cells);
}

}  // namespace

List read_list(Input& input, const ListKind& kind) {
  List list{input.name()};
  const std::string text = text_of(input);
  if (text.find('\0') != text.npos) {
    invalid(list.name + " is not text: save the list as CSV, or with tabs");
  }
  split_into_cells(text, kind, list);
  HeaderFinder(list, kind).take_header();
  drop_empty_columns(list);
  return list;
}

std::string List::place(const ListRow& row) const {
  return fmt::format("{}: line {}", name, row.number);
}

size_t List::width() const {
  size_t most = 0;
  for (const ListRow& row : rows) most = std::max(most, row.cells.size());
  return most;
}

std::vector<size_t> List::all_columns() const {
  std::vector<size_t> columns(width());
  std::iota(columns.begin(), columns.end(), 0);
  return columns;
}

std::vector<size_t> List::columns_named(std::string_view wanted) const {
  std::vector<size_t> columns;
  for (const std::string_view heading : split(wanted, ' ')) {
    for (size_t i = 0; i < headings.size(); ++i) {
      if (headings[i] == heading) columns.push_back(i);
    }
  }
  return columns;
}

size_t List::count_in(size_t column, const std::function<bool(std::string_view)>& holds) const {
  return std::ranges::count_if(rows, [&](const ListRow& row) { return holds(row.cell(column)); });
}

std::optional<size_t> List::first_with(const std::vector<size_t>& columns,
                                       const std::function<bool(std::string_view)>& holds) const {
  for (const size_t column : columns) {
    for (const ListRow& row : rows) {
      if (holds(row.cell(column))) return column;
    }
  }
  return std::nullopt;
}

bool List::has_extension(std::string_view extensions) const {
  const std::string lower = lower_case(name);
  std::vector<std::string_view> parts = split(lower, '.');
  if (parts.size() > 1 && is_one_of(parts.back(), "gz bgz zst")) parts.pop_back();
  return parts.size() > 1 && is_one_of(parts.back(), extensions);
}

std::string heading_of(std::string_view cell) {
  // `bcftools query -H` numbers its columns: `#[1]CHROM`.
  const size_t bracket = cell.find(']');
  if (bracket != cell.npos && bracket + 1 < cell.size()) cell.remove_prefix(bracket);
  std::string heading = lower_case(std::string(cell));
  std::erase_if(heading,
                [](char c) { return !is_digit(c) && (c < 'a' || c > 'z') && !(c & 0x80); });
  return heading;
}

bool is_one_of(std::string_view word, std::string_view words) {
  const std::vector<std::string_view> all = split(words, ' ');
  return std::ranges::find(all, word) != all.end();
}

bool is_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}

bool has_digit(std::string_view text) { return std::ranges::any_of(text, is_digit); }

std::string_view trimmed(std::string_view text) {
  const auto is_plain = [](char c) { return c > ' ' && !(c & 0x80); };
  while (!text.empty() && !(is_plain(text.front()) && is_plain(text.back()))) {
    const size_t before = text.size();
    // After DOS's end of file: the no-break, zero-width and ideographic spaces, the mark of
    // left-to-right text, and the byte order mark.
    for (const std::string_view space : {" ", "\t", "\r", "\n", "\x1a", "\xc2\xa0", "\xe2\x80\x8b",
                                         "\xe3\x80\x80", "\xe2\x80\x8e", "\xef\xbb\xbf"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) break;
  }
  return text;
}

std::string lower_case(std::string text) {
  for (char& c : text) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return text;
}

}  // namespace h1fmt::io
