#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "h1fmt/io/selection.hpp"
#include "lists/lists.hpp"
#include "lists/names.hpp"

namespace h1fmt::io {
namespace {

class SampleNames {
 public:
  explicit SampleNames(const std::vector<std::string>& names) : names_(names) {
    numbers_.reserve(names.size());
    for (uint32_t i = 0; i < names.size(); ++i) numbers_.emplace(names[i], i);
  }

  bool has(std::string_view name) const { return numbers_.contains(name); }
  uint32_t number(std::string_view name, const std::string& place) const {
    if (!has(name)) refuse_name(place, "sample", name, nearest_name(name, names_));
    return numbers_.at(name);
  }

  /// The rows that name samples, each with its sample as the first field.
  std::vector<ListRow> read(const std::string& path) const {
    std::vector<ListRow> rows;
    bool may_be_header = true;
    for (ListRow& row : read_list(path, {"sample samples sample_id sampleid iid individual id name",
                                         "group population pop"})) {
      if (has(row.line)) row.fields = {row.line};
      if (row.fields.size() == 1 && !has(row.fields[0])) split_at_space(row.fields);
      if (!has(row.fields[0])) {
        if (row.line.starts_with('#')) continue;
        if (std::exchange(may_be_header, false) && is_heading(row.fields[0])) continue;
      }
      may_be_header = false;
      rows.push_back(std::move(row));
    }
    if (rows.empty()) invalid(path + ": the list names no sample");
    return rows;
  }

 private:
  /// A first row is a heading only if it reads like one: a mistyped sample must stay an error.
  static bool is_heading(std::string word) {
    word = lower_case(word);
    const auto has_part = [&](const char* part) { return word.find(part) != word.npos; };
    return word.find_first_of("0123456789") == word.npos &&
           (word == "x" || word.ends_with("id") || word.ends_with("ids") ||
            std::ranges::any_of(std::initializer_list<const char*>{"sample", "name", "indiv",
                                                                   "subject", "accession"},
                                has_part));
  }

  /// Columns may be lined up with spaces, which a sample's name may hold too.
  void split_at_space(std::vector<std::string>& fields) const {
    const std::string whole = fields[0];
    for (size_t space = whole.rfind(' '); space != whole.npos && space > 0;
         space = whole.rfind(' ', space - 1)) {
      if (!has(whole.substr(0, space))) continue;
      fields = {whole.substr(0, space), whole.substr(whole.find_first_not_of(' ', space))};
      return;
    }
  }

  const std::vector<std::string>& names_;
  std::unordered_map<std::string_view, uint32_t> numbers_;
};

}  // namespace

std::optional<std::vector<uint32_t>> SampleChoice::resolve(const std::vector<std::string>& names,
                                                           const Context& context) const {
  const ContextScope scope(context);
  if (!is_set()) return std::nullopt;
  if (!samples.empty() && !file.empty()) misuse("give -s or -S, not both");
  const SampleNames known(names);
  const std::string& first = file.empty() ? samples[0] : file;
  const bool excludes = first.starts_with('^') && !known.has(first);
  std::vector<uint32_t> chosen;
  std::vector<bool> is_chosen(names.size());
  const auto choose = [&](std::string_view name, const std::string& place) {
    const uint32_t number = known.number(name, place);
    if (!is_chosen[number]) chosen.push_back(number);
    is_chosen[number] = true;
  };
  for (std::string_view list : samples) {
    if (excludes && list.starts_with('^')) list.remove_prefix(1);
    for (const std::string_view name : known.has(list) ? std::vector{list} : split(list, ',')) {
      choose(name, "");
    }
  }
  if (!file.empty()) {
    const std::vector<ListRow> rows = known.read(file.substr(excludes));
    // Later columns say something about the first, unless they are samples too.
    const bool is_all_samples = std::ranges::all_of(rows, [&](const ListRow& row) {
      return row.fields.size() == 1 || known.has(row.fields[1]);
    });
    for (const ListRow& row : rows) {
      for (size_t i = 0; i < (is_all_samples ? row.fields.size() : 1); ++i)
        choose(row.fields[i], row.place);
    }
  }
  if (!excludes) return chosen;
  chosen.clear();
  for (uint32_t i = 0; i < names.size(); ++i) {
    if (!is_chosen[i]) chosen.push_back(i);
  }
  return chosen;
}

std::vector<NamedGroup> read_groups(const std::string& path, const std::vector<std::string>& names,
                                    const Context& context) {
  const ContextScope scope(context);
  const SampleNames known(names);
  std::vector<NamedGroup> groups;
  std::map<std::string, size_t> numbers;
  std::map<std::string, std::string> spellings;
  for (const ListRow& row : known.read(path)) {
    const uint32_t sample = known.number(row.fields[0], row.place);
    if (row.fields.size() < 2 || row.fields[1].empty()) {
      invalid(
          fmt::format("{}: sample {} has no group beside it", row.place, quoted(row.fields[0])));
    }
    if (row.fields[1].find('\t') != std::string::npos) {
      invalid(row.place + ": a group's name may not hold a tab");
    }
    const auto [group, is_new] = numbers.try_emplace(row.fields[1], groups.size());
    if (is_new) {
      const auto [alike, is_first] =
          spellings.try_emplace(lower_case(row.fields[1]), row.fields[1]);
      if (!is_first) {
        warn(fmt::format("{}: {} and {} differ only in case, but are counted as two groups",
                         row.place, quoted(alike->second), quoted(row.fields[1])));
      }
      groups.push_back({row.fields[1]});
    }
    groups[group->second].members.push_back(sample);
  }
  return groups;
}

}  // namespace h1fmt::io
