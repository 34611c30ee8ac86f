#include "lists/sample_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "h1fmt/io/selection.hpp"
#include "lists/names.hpp"

namespace h1fmt::io {
namespace {

/// In order of preference.
constexpr const char* kSampleHeadings =
    "sample samples sampleid sampleids samplename samplenames iid individual individualid id ids "
    "name names id2 indiv indv ind subject subjectid participant participantid patient patientid "
    "eid proband child donor accession strain isolate";
constexpr const char* kOtherHeadings = "sex gender phenotype pheno";
constexpr const char* kNameTheColumn = "add a header that calls one column 'sample' or 'IID'";

bool may_be_header(const ListRow& row) {
  // pandas heads a column that has no name with its number.
  if (row.line == ",0" || row.line == ",0,1") return true;
  const auto cell = std::ranges::find_if(row.cells, [](const auto& c) { return !c.empty(); });
  const std::string word = heading_of(*cell);
  const auto has_part = [&](const char* part) { return word.find(part) != word.npos; };
  // R calls a column x or V1.
  return word == "x" || *cell == "V1" ||
         (!has_digit(word) &&
          (word.ends_with("id") || word.ends_with("ids") ||
           std::ranges::any_of(std::initializer_list<const char*>{"sample", "name", "indiv",
                                                                  "subject", "accession"},
                               has_part)));
}

class FormFinder {
 public:
  FormFinder(SampleList& list, const SampleNames& known)
      : list_(list),
        rows_(list.rows),
        is_sample_([&known](std::string_view name) { return known.has(name); }) {}

  void follow_header() {
    const std::vector<size_t> named = list_.columns_named(kSampleHeadings);
    const std::vector<size_t> families = list_.columns_named(kFamilyHeadings);
    if (!named.empty()) {
      list_.column = list_.first_with(named, is_sample_).value_or(named[0]);
      if (!families.empty()) use_families(families[0], list_.column);
      return;
    }
    std::vector<size_t> columns = list_.all_columns();
    std::erase_if(columns, [&](size_t column) {
      // A column without a heading holds the numbers of the rows.
      const bool is_labelled = column < list_.headings.size();
      return !list_.first_with({column}, is_sample_) ||
             (is_labelled && list_.headings[column].empty() && all_in(column, is_digits)) ||
             (is_labelled && is_one_of(list_.headings[column], kParentHeadings));
    });
    if (!columns.empty()) list_.column = columns[0];
    if (columns.size() > 1 || (columns.empty() && list_.first_with({1}, is_sample_)))
      warn_of_other_columns();
  }

  void judge_by_content(bool has_groups) {
    if (list_.width() < 2) return;
    list_.is_pedigree = is_pedigree();
    const size_t in_first = list_.count_in(0, is_sample_);
    const bool repeats = all_rows([](const ListRow& row) { return row.cell(0) == row.cell(1); });
    if (list_.is_pedigree || (repeats && (!has_groups || list_.width() > 2))) {
      use_families(0, 1);
    } else if (in_first < rows_.size() && starts_with_families(in_first)) {
      use_families(0, 1);
      if (!list_.joins_family) {
        note(list_.name +
             " has no header: as in PLINK's lists, its samples are taken from column 2");
      }
    } else if (in_first == 0) {
      list_.column = list_.first_with(list_.all_columns(), is_sample_).value_or(0);
      if (rows_.size() == 1 || !all_in(list_.column, is_sample_)) list_.column = 0;
    } else if (!has_groups) {
      judge_later_columns();
    } else if (list_.width() > 2 && all_in(1, is_sample_)) {
      warn_of_other_columns();
    }
  }

 private:
  template <class Holds>
  bool all_rows(Holds holds) const {
    return std::ranges::all_of(rows_, holds);
  }
  bool all_in(size_t column, const std::function<bool(std::string_view)>& holds) const {
    return list_.count_in(column, holds) == rows_.size();
  }
  size_t joined_names(size_t family, size_t individual) const {
    return std::ranges::count_if(rows_, [&](const ListRow& row) {
      return is_sample_(fmt::format("{}_{}", row.cell(family), row.cell(individual)));
    });
  }

  void use_families(size_t family, size_t individual) {
    list_.column = individual;
    list_.family_column = family;
    list_.joins_family = joined_names(family, individual) > list_.count_in(individual, is_sample_);
  }

  /// FID, IID, father, mother, sex and phenotype.
  bool is_pedigree() const {
    constexpr size_t kSex = 4, kColumns = 6;
    return list_.has_extension("fam ped tfam") || all_rows([&](const ListRow& row) {
             const auto is_parent = [&](size_t column) {
               return row.cell(column) == "0" || !is_digits(row.cell(column)) ||
                      is_digits(row.cell(1));
             };
             return row.cells.size() == kColumns && is_one_of(row.cell(kSex), "0 1 2 -9") &&
                    is_parent(2) && is_parent(3) && is_sample_(row.cell(1)) &&
                    !std::ranges::all_of(row.cells, is_sample_);
           });
  }

  /// A mistyped sample must not turn a list into PLINK's. A family has a sample's name only as a
  /// number, or if it is called after one of its members.
  bool starts_with_families(size_t in_first) const {
    if (joined_names(0, 1) > in_first) return true;
    if (rows_.size() == 1 && (list_.separator == ',' || list_.separator == ';')) return false;
    std::set<std::string_view> members;
    std::set<std::pair<std::string_view, std::string_view>> pairs;
    for (const ListRow& row : rows_) {
      members.insert(row.cell(1));
      pairs.emplace(row.cell(0), row.cell(1));
    }
    if (members.size() < pairs.size()) return false;
    if (in_first == 0) return list_.first_with({1}, is_sample_).has_value();
    return all_in(1, is_sample_) && all_in(0, [&](std::string_view family) {
             return !is_sample_(family) || is_digits(family) || members.contains(family);
           });
  }

  /// Later columns say something about the first, unless they are samples too.
  void judge_later_columns() {
    size_t later = 0, later_samples = 0;
    for (const ListRow& row : rows_) {
      for (size_t i = 1; i < row.cells.size(); ++i) {
        later += !row.cells[i].empty();
        later_samples += is_sample_(row.cells[i]);
      }
    }
    if (later_samples == 0) return;
    const size_t width = list_.width();
    const bool is_table = all_rows([&](const ListRow& row) { return row.cells.size() == width; });
    list_.is_all_samples = later_samples == later || rows_.size() == 1;
    const bool starts_with_two_numbers =
        all_in(0, is_digits) && all_in(1, is_digits) && all_in(1, is_sample_);
    if (starts_with_two_numbers && rows_.size() > 1 && (width == 2 || !list_.is_all_samples)) {
      invalid(fmt::format("{} is ambiguous, as columns 1 and 2 could both be the samples: {}",
                          list_.name, kNameTheColumn));
    }
    if (!list_.is_all_samples) {
      warn_of_other_columns();
    } else if (is_table && (rows_.size() > 1 || (starts_with_two_numbers && width == 2))) {
      warn(fmt::format("{} has samples in {} columns, and all are taken; to take one, {}",
                       list_.name, width, kNameTheColumn));
    }
  }

  void warn_of_other_columns() const {
    warn(fmt::format("{} has samples in several columns, and column {} is taken; to choose, {}",
                     list_.name, list_.column + 1, kNameTheColumn));
  }

  SampleList& list_;
  const std::vector<ListRow>& rows_;
  std::function<bool(std::string_view)> is_sample_;
};

}  // namespace

SampleNames::SampleNames(const std::vector<std::string>& names) : names_(names) {
  numbers_.reserve(names.size());
  for (uint32_t i = 0; i < names.size(); ++i) numbers_.emplace(names[i], i);
}

uint32_t SampleNames::number(std::string_view name, const std::string& place) const {
  if (!has(name)) refuse_name(place, "sample", name, nearest_name(name, names_));
  return numbers_.at(name);
}

SampleList::SampleList(Input& input, const SampleNames& known, bool has_groups)
    : List(read_list(input, {[&](std::string_view text) { return known.has(text); },
                             fmt::format("{} {} {} {} {}", kSampleHeadings, kGroupHeadings,
                                         kFamilyHeadings, kParentHeadings, kOtherHeadings),
                             may_be_header})) {
  if (rows.empty()) return;
  FormFinder finder(*this, known);
  headings.empty() ? finder.judge_by_content(has_groups) : finder.follow_header();
}

std::string SampleList::sample(const ListRow& row) const {
  if (row.cell(column).empty()) {
    invalid(fmt::format("{}: there is no sample in column {}", place(row), column + 1));
  }
  return (joins_family ? std::string(row.cell(family_column.value_or(0))) + '_' : "") +
         row.cells[column];
}

}  // namespace h1fmt::io
