#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "h1fmt/io/selection.hpp"
#include "lists/names.hpp"
#include "lists/sample_list.hpp"
#include "streams/input.hpp"

namespace h1fmt::io {
namespace {

size_t find_group_column(const SampleList& list) {
  const std::vector<size_t> named = list.columns_named(kGroupHeadings);
  if (!named.empty()) return named[0];
  std::vector<size_t> others = list.all_columns();
  std::erase_if(others, [&](size_t column) {
    const bool is_labelled = column < list.headings.size();
    return column == list.column || column == list.family_column || list.is_pedigree ||
           (is_labelled && is_one_of(list.headings[column], kParentHeadings)) ||
           (is_labelled && column < list.column && list.headings[column].empty());
  });
  if (others.empty()) return list.family_column.value_or(list.column + 1);
  // Without a header, words between blanks are one name unless every row has as many.
  const bool has_columns = std::ranges::all_of(list.rows, [&](const ListRow& row) {
    return !row.is_split_at_blanks || row.cells.size() == list.rows[0].cells.size();
  });
  if (others.size() > 1 && has_columns) {
    const bool takes_rest =
        list.rows[0].is_split_at_blanks && list.headings.size() <= others[0] + 1;
    note(
        fmt::format("{}: the groups are taken from {}column {}; to choose, add a header that "
                    "calls one column 'group'",
                    list.name, takes_rest ? "all the words from " : "", others[0] + 1));
  }
  return others[0];
}

class GroupReader {
 public:
  GroupReader(const SampleList& list, const SampleNames& known) : list_(list) {
    const size_t column = find_group_column(list);
    for (const ListRow& row : list.rows) {
      const uint32_t sample = known.number(list.sample(row), list.place(row));
      const std::vector<std::string> names = names_in(text_at(row, column), row);
      if (names.empty()) {
        invalid(fmt::format("{}: sample {} has no group beside it", list.place(row),
                            quoted(list.sample(row))));
      }
      for (const std::string& name : names) {
        const size_t group = number_of(name, row);
        if (memberships_.emplace(group, sample).second) groups[group].members.push_back(sample);
      }
    }
  }

  std::vector<NamedGroup> groups;

 private:
  /// Between blanks, the last column takes the rest of the line.
  std::string text_at(const ListRow& row, size_t column) const {
    std::string text(row.cell(column));
    const size_t headed = list_.headings.size();
    if (!row.is_split_at_blanks) return text;
    if (column > list_.column && column + 1 >= headed) {
      for (size_t i = column + 1; i < row.cells.size(); ++i) text += ' ' + row.cells[i];
    } else if (headed > 0 && row.cells.size() > headed) {
      invalid(list_.place(row) + ": more words than the header has columns: part them with tabs");
    }
    return text;
  }

  /// Commas part groups, as for bcftools; a comma before a space is prose: `Han, Beijing`.
  std::vector<std::string> names_in(const std::string& text, const ListRow& row) {
    if (text.find_first_of("\t\r\n") != text.npos) {
      invalid(list_.place(row) + ": a group's name may not hold a tab or a line break");
    }
    if (text.find(", ") != text.npos) {
      if (!std::exchange(has_told_of_commas_, true)) {
        note(fmt::format("{}: {} is taken for one group; for several, put no space after a comma",
                         list_.place(row), quoted(text)));
      }
      return {text};
    }
    std::vector<std::string> names;
    for (const std::string_view name : split(text, ',')) {
      if (!trimmed(name).empty()) names.emplace_back(trimmed(name));
    }
    return names;
  }

  size_t number_of(const std::string& name, const ListRow& row) {
    const auto [group, is_new] = numbers_.try_emplace(name, groups.size());
    if (!is_new) return group->second;
    groups.push_back({name});
    const auto [alike, is_first] = spellings_.try_emplace(appearance(name), name);
    if (!is_first) {
      const bool is_case = lower_case(name) == lower_case(alike->second);
      warn(fmt::format("{}: {} and {} differ only in case{}, but are counted as two groups",
                       list_.place(row), quoted(alike->second), quoted(name),
                       is_case ? "" : ", spacing or the form of a character"));
    }
    if (is_utf8_) {
      code_points(name, is_utf8_);
      if (!is_utf8_) warn(list_.place(row) + ": the group's name is not UTF-8; its bytes are kept");
    }
    return group->second;
  }

  const SampleList& list_;
  std::map<std::string, size_t> numbers_;
  std::map<std::string, std::string> spellings_;
  std::set<std::pair<size_t, uint32_t>> memberships_;
  bool has_told_of_commas_ = false, is_utf8_ = true;
};

}  // namespace

std::vector<NamedGroup> read_groups(const std::string& path, const std::vector<std::string>& names,
                                    const Context& context) {
  const ContextScope scope(context);
  const SampleNames known(names);
  Input input(path);
  const SampleList list(input, known, true);
  if (list.rows.empty()) invalid(list.name + ": the list names no sample");
  return GroupReader(list, known).groups;
}

}  // namespace h1fmt::io
