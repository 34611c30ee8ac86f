#include "lists/lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "h1fmt/record.hpp"
#include "streams/input.hpp"

namespace h1fmt::io {
namespace {

std::string_view trimmed(std::string_view text) {
  for (;;) {
    const size_t before = text.size();
    // The last two are the no-break space and the byte order mark.
    for (const std::string_view space : {" ", "\t", "\r", "\x1a", "\xc2\xa0", "\xef\xbb\xbf"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
    if (text.size() == before) return text;
  }
}

std::vector<std::string> split_fields(std::string_view line, char separator) {
  std::vector<std::string> fields(1);
  bool is_quoted = false;
  for (size_t i = 0; i < line.size(); ++i) {
    if (line[i] == '"' && is_quoted && line.substr(i).starts_with("\"\"")) {
      fields.back() += line[i++];
    } else if (line[i] == '"' && (is_quoted || trimmed(fields.back()).empty())) {
      is_quoted = !is_quoted;
    } else if (line[i] == separator && !is_quoted) {
      fields.emplace_back();
    } else {
      fields.back() += line[i];
    }
  }
  for (std::string& field : fields) field = std::string(trimmed(field));
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

/// The first of tab, semicolon and comma that most lines have.
char find_separator(const std::vector<std::string_view>& lines) {
  const auto count = [&](std::string_view any) {
    return std::ranges::count_if(lines, [&](std::string_view line) {
      return !line.starts_with('#') &&
             (any.empty() ? !trimmed(line).empty() : line.find(any) != line.npos);
    });
  };
  for (const char* separator : {"\t", ";", ","}) {
    if (count(separator) > 0 && 2 * count(separator) >= count("")) return *separator;
  }
  return '\t';
}

void arrange_columns(std::vector<ListRow>& rows, const std::vector<std::string>& headings) {
  for (size_t place = 0; !rows.empty() && place < headings.size(); ++place) {
    const std::vector<std::string>& header = rows[0].fields;
    size_t column = header.size();
    // The names come in order of preference.
    for (const std::string_view name : split(headings[place], ' ')) {
      for (size_t i = place; i < header.size() && column == header.size(); ++i) {
        if (lower_case(header[i].substr(header[i].starts_with('#'))) == name) column = i;
      }
    }
    if (column == header.size()) return;
    for (ListRow& row : rows) {
      if (column >= row.fields.size()) continue;
      const auto first = row.fields.begin();
      std::rotate(first + place, first + column, first + column + 1);
    }
  }
}

}  // namespace

std::string lower_case(std::string text) {
  for (char& c : text) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  return text;
}

std::vector<ListRow> read_list(const std::string& path, const std::vector<std::string>& headings) {
  Input input(path);
  const std::string text = input.read_all();
  const auto lines = split(text, text.find('\n') == text.npos ? '\r' : '\n');
  const char separator = find_separator(lines);
  std::vector<ListRow> rows;
  for (size_t i = 0; i < lines.size(); ++i) {
    const std::string_view line = trimmed(lines[i]);
    // Excel may announce its separator.
    if (rows.empty() && line.starts_with("sep=")) continue;
    ListRow row{fmt::format("{}: line {}", input.name(), i + 1), std::string(line),
                split_fields(line, separator)};
    if (!row.fields.empty()) rows.push_back(std::move(row));
  }
  arrange_columns(rows, headings);
  return rows;
}

}  // namespace h1fmt::io
