#include "lists/cells.hpp"

#include <algorithm>
#include <tuple>

namespace h1fmt::io {
namespace {

constexpr std::string_view kBlanks = " \t";
/// As a separator: any run of blanks.
constexpr char kAnyBlanks = ' ';
/// Two spaces or more, as where columns are lined up.
constexpr char kWideBlanks = '\0';

/// Lines end in LF, CRLF or CR.
std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const auto end = std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; });
    lines.emplace_back(text.begin(), end);
    text.remove_prefix(lines.back().size());
    // Text mode on Windows turns CRLF into CRCRLF.
    const size_t returns = std::min(text.find_first_not_of('\r'), text.size());
    text.remove_prefix(text.substr(returns).starts_with('\n') ? returns + 1 : returns);
  }
  return lines;
}

struct Cells {
  std::vector<std::string> cells{1};
  bool ends_in_quotes = false;
};

Cells split_at(std::string_view line, char separator) {
  Cells out;
  bool& is_quoted = out.ends_in_quotes;
  for (size_t i = 0; i < line.size(); ++i) {
    const char c = line[i];
    std::string& cell = out.cells.back();
    if (c == '"' && is_quoted && line.substr(i).starts_with("\"\"")) {
      cell += line[i++];
    } else if (c == '"' && (is_quoted || trimmed(cell).empty())) {
      is_quoted = !is_quoted;
    } else if (is_quoted || (c != separator && (separator != kAnyBlanks || c != '\t'))) {
      cell += c;
    } else if (separator != kAnyBlanks || kBlanks.find(line[i - 1]) == kBlanks.npos) {
      out.cells.emplace_back();
    }
  }
  for (std::string& cell : out.cells) cell = std::string(trimmed(cell));
  while (!out.cells.empty() && out.cells.back().empty()) out.cells.pop_back();
  return out;
}

/// A name at the start may hold spaces itself.
std::vector<std::string> split_at_blanks(std::string_view line, const ListKind& kind) {
  constexpr size_t kLongestName = 256;
  for (size_t blank = line.find_last_of(kBlanks, kLongestName); blank != line.npos && blank > 0;
       blank = line.find_last_of(kBlanks, blank - 1)) {
    const std::string_view name = trimmed(line.substr(0, blank));
    if (!kind.is_name(name)) continue;
    std::vector<std::string> cells = split_at(trimmed(line.substr(blank)), kAnyBlanks).cells;
    cells.emplace(cells.begin(), name);
    return cells;
  }
  return split_at(line, kAnyBlanks).cells;
}

std::string with_tabs(std::string line) {
  for (size_t gap = 0; (gap = line.find("  ", gap)) != line.npos;) {
    line.replace(gap, line.find_first_not_of(' ', gap) - gap, "\t");
  }
  return line;
}

ListRow row_of(std::string_view line, char separator, const ListKind& kind) {
  ListRow row{.line = std::string(trimmed(line))};
  if (row.line.empty()) return row;
  if (separator == kWideBlanks) return row_of(with_tabs(row.line), '\t', kind);
  // The commas of `chr1:1,000 label` part nothing.
  const std::string_view word = std::string_view(row.line).substr(0, row.line.find(' '));
  const bool has_separator =
      separator != kAnyBlanks && line.find(separator) != line.npos &&
      (separator != ',' || word.find(',') == word.npos || !kind.is_name(word));
  // Beside an empty cell, a name has to keep its column.
  if (kind.is_name(row.line) && !(separator == '\t' && has_separator)) {
    row.cells = {row.line};
  } else if (has_separator) {
    row.cells = split_at(line, separator).cells;
  } else {
    row.cells = split_at_blanks(row.line, kind);
    row.is_split_at_blanks = row.cells.size() > 1;
  }
  return row;
}

/// The separator under which most rows have a name; failing that, the one that most rows have.
char find_separator(const std::vector<std::string_view>& lines, const ListKind& kind) {
  constexpr size_t kLinesTried = 1000;
  char best = kAnyBlanks;
  std::tuple<size_t, bool, size_t> best_merit;
  for (const char separator : {'\t', ';', ',', '|', kAnyBlanks}) {
    size_t named = 0, having = 0;
    bool parts_a_name = false;
    for (size_t i = 0; i < lines.size(); i += 1 + lines.size() / kLinesTried) {
      const ListRow row = row_of(lines[i], separator, kind);
      const bool has_name = std::ranges::any_of(row.cells, kind.is_name);
      const bool has_it = separator != kAnyBlanks && lines[i].find(separator) != lines[i].npos;
      named += has_name;
      having += has_it && !row.line.starts_with('#');
      parts_a_name |= has_name && has_it;
    }
    // Blanks win over a separator that is only in rows which it does not explain.
    const std::tuple merit(named, named > 0 && (parts_a_name || separator == kAnyBlanks),
                           named > 0 ? size_t{0} : having);
    if (merit > best_merit) std::tie(best, best_merit) = std::tie(separator, merit);
  }
  return best;
}

/// Whether wide gaps alone part the columns, so that a cell may hold single spaces.
bool is_lined_up(const std::vector<std::string_view>& lines, const ListKind& kind) {
  size_t width = 0;
  return std::ranges::all_of(lines, [&](std::string_view line) {
    const ListRow row = row_of(line, kWideBlanks, kind);
    if (row.cells.empty() || row.line.starts_with('#')) return true;
    const bool has_name = std::ranges::any_of(row.cells, kind.is_name);
    if (row.is_split_at_blanks) return !has_name;
    // `5 250` is two numbers that fill their columns.
    const auto is_two_columns = [&](const std::string& cell) {
      const size_t space = cell.find(' ');
      return space != cell.npos && !kind.is_name(cell) &&
             (has_digit(cell.substr(0, 1)) || kind.is_name(cell.substr(space + 1)) ||
              kind.is_name(cell.substr(0, space)));
    };
    if (width == 0) width = row.cells.size();
    return row.cells.size() == width && std::ranges::none_of(row.cells, is_two_columns);
  });
}

/// How many more lines belong to a row whose quoted cell holds line breaks.
size_t continuation_lines(const std::vector<std::string_view>& lines, size_t first,
                          char separator) {
  constexpr size_t kMostLines = 100;
  const auto ends_in_quotes = [&](std::string_view text) {
    return text.find('"') != text.npos && split_at(text, separator).ends_in_quotes;
  };
  if (separator == kAnyBlanks || separator == kWideBlanks || !ends_in_quotes(lines[first]))
    return 0;
  for (size_t last = first + 1; last < std::min(lines.size(), first + kMostLines); ++last) {
    if (ends_in_quotes({lines[first].begin(), lines[last].end()})) continue;
    // Two stray quotes must not swallow the rows between them.
    const std::string_view after = lines[last].substr(lines[last].rfind('"') + 1);
    return trimmed(after).empty() || after[0] == separator ? last - first : 0;
  }
  return 0;
}

}  // namespace

void split_into_cells(std::string_view text, const ListKind& kind, List& list) {
  std::vector<std::string_view> lines = lines_of(text);
  for (std::string_view& line : lines) {
    const std::string_view bare = trimmed(line);
    // Excel may announce its separator.
    const bool is_hint =
        &line == lines.data() && trimmed(line).substr(bare.starts_with('"')).starts_with("sep=");
    if (is_hint || (kind.is_remark && kind.is_remark(bare))) line = line.substr(0, 0);
  }
  list.separator = find_separator(lines, kind);
  if (list.separator == kAnyBlanks && is_lined_up(lines, kind)) list.separator = kWideBlanks;
  for (size_t i = 0; i < lines.size(); ++i) {
    const size_t more =
        lines[i].starts_with('#') ? 0 : continuation_lines(lines, i, list.separator);
    ListRow row = row_of({lines[i].begin(), lines[i + more].end()}, list.separator, kind);
    row.number = i + 1;
    if (!row.cells.empty()) list.rows.push_back(std::move(row));
    i += more;
  }
}

}  // namespace h1fmt::io
