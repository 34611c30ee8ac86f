#include "variants/info.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "h1fmt/limits.hpp"
#include "variants/names.hpp"

namespace h1fmt {
namespace {

bool is_among(std::string_view key, std::initializer_list<std::string_view> keys) {
  return std::ranges::find(keys, key) != keys.end();
}

/// A whole number of values; 0 for `.`.
uint64_t to_count(std::string_view text) {
  const double count = to_number<double>(text).value_or(0);
  return count >= 1 ? static_cast<uint64_t>(std::min<double>(count, UINT32_MAX)) : 0;
}

/// How many repeat sequences each ALT allele has.
std::vector<uint64_t> repeat_counts(const Record& record) {
  const std::vector<std::string_view> stated = split(info_value(record.text.info, "RN"), ',');
  const std::vector<std::string_view> alts = alt_alleles(record.alt);
  const bool is_stated = stated.size() == alts.size() && !stated[0].empty();
  std::vector<uint64_t> counts(alts.size());
  for (size_t i = 0; i < alts.size(); ++i) {
    counts[i] = is_stated ? to_count(stated[i]) : equal_ignoring_case(alts[i], "<CNV:TR>");
  }
  return counts;
}

/// How many values each ALT allele has for the key.
std::vector<uint64_t> value_counts(const Record& record, std::string_view key) {
  std::vector<uint64_t> counts;
  if (is_among(key, {"CIPOS", "CIEND", "CILEN", "CICN", "MEINFO", "METRANS"})) {
    counts.assign(record.types.size(), key.starts_with("CI") ? 2 : 4);
  } else if (is_among(key, {"RUS", "RUL", "RUC", "RB", "CIRUC", "CIRB"})) {
    counts = repeat_counts(record);
    for (uint64_t& count : counts) count *= key.starts_with("CI") ? 2 : 1;
  } else if (key == "RUB") {
    const std::string_view units = info_value(record.text.info, "RUC");
    for (const std::string& own : values_by_alt(record, "RUC", units)) {
      counts.push_back(0);
      for (const std::string_view count : split(own, ',')) counts.back() += to_count(count);
    }
  }
  return counts;
}

}  // namespace

std::string decimal(double value) {
  std::array<char, 32> digits{};
  char* const start = digits.data();
  return {start,
          std::to_chars(start, start + digits.size(), value, std::chars_format::general, 15).ptr};
}

std::vector<std::string> values_by_alt(const Record& record, std::string_view key,
                                       std::string_view list) {
  std::vector<std::string> groups;
  if (key == "RN") {
    for (const uint64_t count : repeat_counts(record)) groups.push_back(std::to_string(count));
    return groups;
  }
  const std::vector<uint64_t> counts = value_counts(record, key);
  const uint64_t total = std::accumulate(counts.begin(), counts.end(), uint64_t{0});
  std::vector<std::string_view> values = split(list, ',');
  if (is_unknown(list)) {
    constexpr uint64_t kMostMissing = 1 << 20;
    values.assign(within_limit(total, kMostMissing, "values that RN and RUC ask for"), ".");
  }
  if (values.size() != total) return {};
  std::span<const std::string_view> rest = values;
  for (const uint64_t count : counts) {
    groups.push_back(join(rest.first(count), ','));
    rest = rest.subspan(count);
  }
  return groups;
}

void set_info(std::string& info, std::string_view key, std::string_view value) {
  const std::string_view old = info_value(info, key);
  if (!old.empty() && !value.empty()) {
    info.replace(old.data() - info.data(), old.size(), value);
    return;
  }
  std::vector<std::string_view> entries = split(info, ';');
  std::erase_if(entries, [&](std::string_view entry) {
    return entry.empty() || entry == "." || entry.substr(0, entry.find('=')) == key;
  });
  const std::string entry = std::string(key) + "=" + std::string(value);
  if (!value.empty()) entries.push_back(entry);
  info = entries.empty() ? "." : join(entries, ';');
}

AlleleCounts count_alleles(const Genotypes& calls) {
  AlleleCounts counts = {calls.missing.width() - calls.missing.count() - calls.absent.count()};
  for (const Row& row : calls.alleles) {
    counts.push_back(row.count());
    counts[0] -= row.count();
  }
  return counts;
}

AlleleCounts stated_counts(std::string_view info, size_t alts) {
  const std::optional<uint32_t> called = to_number<uint32_t>(info_value(info, "AN"));
  if (!called) return {};
  AlleleCounts counts = {*called};
  for (const std::string_view text : split(info_value(info, "AC"), ',')) {
    const std::optional<uint32_t> count = to_number<uint32_t>(text);
    if (!count || *count > counts[0]) return {};
    counts[0] -= *count;
    counts.push_back(*count);
  }
  return counts.size() == alts + 1 ? counts : AlleleCounts();
}

void set_counts(std::string& info, const AlleleCounts& counts, bool adds) {
  std::string carriers;
  for (size_t allele = 1; allele < counts.size(); ++allele) {
    carriers.append(allele > 1 ? "," : "").append(std::to_string(counts[allele]));
  }
  const uint64_t called = std::accumulate(counts.begin(), counts.end(), uint64_t{0});
  if (adds || info_value(info, "AC").data()) set_info(info, "AC", carriers);
  if (adds || info_value(info, "AN").data()) set_info(info, "AN", std::to_string(called));
}

}  // namespace h1fmt
