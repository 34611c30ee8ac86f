// What the names of a graph's paths say: spec/bubbles.md.
#include <string>
#include <string_view>

#include "h1fmt/bubbles.hpp"
#include "h1fmt/dual.hpp"
#include "pangenome/bubbles/haplotype_table.hpp"
#include "paths/sections.hpp"

namespace h1fmt {
namespace {

/// Takes `:START-END`, or vg's `[START]` or `[START-END]`, off a name.
uint64_t take_start(std::string_view& name, uint64_t bases) {
  const bool bracketed = name.ends_with(']');
  const size_t mark = name.rfind(bracketed ? '[' : ':');
  if (mark == name.npos || mark == 0) return 0;
  const auto ends = split(name.substr(mark + 1, name.size() - mark - 1 - bracketed), '-');
  const auto start = plain_number(ends.front()), end = plain_number(ends.back());
  if (!start || !end || ends.size() > 2 || (ends.size() < 2 && !bracketed)) return 0;
  name = name.substr(0, mark);
  const bool counts_from_one =
      !bracketed && *start > 0 && *end >= *start && *end - *start + 1 == bases;
  return *start - counts_from_one;
}

}  // namespace

PathName::PathName(const PathInfo& info) : PathName(info, kUnknownLength) {}

PathName::PathName(const PathInfo& info, uint64_t bases)
    : sample(info.sample), haplotype(info.haplotype), contig(info.name) {
  if (info.is_walk) {
    start = plain_number(info.start).value_or(0);
    stem = sample + '#' + haplotype + '#' + contig;
    return;
  }
  std::string_view name = info.name;
  start = take_start(name, bases);
  stem = name;
  const size_t first = name.find('#'), second = name.find('#', first + 1);
  sample = name.substr(0, first);
  haplotype = second == name.npos ? "0" : name.substr(first + 1, second - first - 1);
  contig = name.substr((second == name.npos ? first : second) + 1);
  if (sample.empty() || contig.empty()) sample = contig = name;
}

std::string plain_name(const std::string& name, bool escaped_names) {
  const std::string text = escaped_names ? unescape_name(name) : name;
  return text.find_first_of("\t\n") == text.npos ? text : name;
}

std::vector<std::string> haplotype_names(std::span<const PathInfo> paths,
                                         const std::vector<bool>& is_reference,
                                         bool escaped_names) {
  HaplotypeTable table;
  for (size_t i = 0; i < paths.size(); ++i) {
    if (!is_reference[i]) table.add(PathName(paths[i]));
  }
  table.assign_slots();
  std::vector<std::string> names(paths.size());
  for (size_t i = 0; i < paths.size(); ++i) {
    if (is_reference[i]) continue;
    const PathName name(paths[i]);
    names[i] = plain_name(name.sample, escaped_names) + '#' +
               std::to_string(table.column(name) % table.ploidy() + 1);
  }
  return names;
}

}  // namespace h1fmt
