#include <fmt/format.h>

#include "h1fmt/io/selection.hpp"
#include "lists/names.hpp"
#include "lists/sample_list.hpp"
#include "matrix/records.hpp"

namespace h1fmt::io {
namespace {

using TakeSample = std::function<void(std::string_view name, const std::string& place)>;

/// The samples of a VCF, BCF or .h1m; nothing if the input is another kind of file.
std::optional<std::vector<std::string>> samples_of_variants(Input& input) {
  if (input.format() == InputFormat::kContainer) {
    return MatrixReader(input.into_container()).samples();
  }
  constexpr std::string_view kVcfStart = "##fileformat=VCF";
  if (input.format() != InputFormat::kBcf && input.stream().peek(kVcfStart.size()) != kVcfStart) {
    return std::nullopt;
  }
  Workers workers;
  return read_variants(input, workers).header.samples;
}

void read_samples(const std::string& path, const SampleNames& known, const TakeSample& take) {
  Input input(path);
  if (const auto samples = samples_of_variants(input)) {
    for (const std::string& name : *samples) take(name, input.name());
    return;
  }
  const SampleList list(input, known, false);
  for (const ListRow& row : list.rows) {
    if (!list.is_all_samples) {
      take(list.sample(row), list.place(row));
      continue;
    }
    for (const std::string& cell : row.cells) {
      if (!cell.empty()) take(cell, list.place(row));
    }
  }
}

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
  SkippedNames unknown;
  const auto choose = [&](std::string_view name, const std::string& place) {
    if (ignores_unknown && !known.has(name)) return unknown.add(name);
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
  if (!file.empty()) read_samples(file.substr(excludes), known, choose);
  if (!unknown.empty()) {
    warn(unknown.describe("sample") + (chosen.empty() && !excludes ? "; no sample is left" : ""));
  } else if (chosen.empty() && !excludes) {
    invalid(file + ": the list names no sample");
  }
  if (!excludes) return chosen;
  chosen.clear();
  for (uint32_t i = 0; i < names.size(); ++i) {
    if (!is_chosen[i]) chosen.push_back(i);
  }
  return chosen;
}

}  // namespace h1fmt::io
