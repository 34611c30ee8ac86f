#include "matrix/site_test.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <numeric>

#include "h1fmt/edit.hpp"

namespace h1fmt::io {
namespace {

// bcftools' classes, which are finer than AlleleType and know no bound on an indel's length.
enum VariantClass { kSnp, kMnp, kIndel, kOtherChange, kBreakend, kNoChange, kOverlap };
constexpr std::array<std::string_view, 7> kClassNames = {"snps", "mnps", "indels", "other",
                                                         "bnd",  "ref",  "overlap"};

unsigned class_set(const std::vector<std::string>& names) {
  unsigned set = 0;
  for (const std::string& name : names) {
    const auto found = std::ranges::find(kClassNames, name);
    if (found == kClassNames.end()) {
      misuse("the types are snps, mnps, indels, other, bnd, ref and overlap, not " + quoted(name));
    }
    set |= 1U << (found - kClassNames.begin());
  }
  return set;
}

VariantClass classify(std::string_view ref, std::string_view alt) {
  if (alt == "*") return kOverlap;
  // Old versions of samtools wrote X for the allele that was not seen.
  for (const std::string_view unseen : {"<*>", "<NON_REF>", "<X>"}) {
    if (alt == unseen) return kNoChange;
  }
  if (ref.size() == 1 && alt.size() == 1) {
    return alt == ref || alt == "X" || alt == "." ? kNoChange : kSnp;
  }
  if (alt.starts_with('<')) return kOtherChange;
  if (alt.find_first_of("[]") != alt.npos) return kBreakend;
  const auto same = [](char a, char b) { return (a | 0x20) == (b | 0x20); };
  while (!ref.empty() && !alt.empty() && same(ref.front(), alt.front())) {
    ref.remove_prefix(1);
    alt.remove_prefix(1);
  }
  while (!ref.empty() && !alt.empty() && same(ref.back(), alt.back())) {
    ref.remove_suffix(1);
    alt.remove_suffix(1);
  }
  if (ref.size() != alt.size()) return ref.empty() || alt.empty() ? kIndel : kOtherChange;
  return ref.empty() ? kNoChange : ref.size() == 1 ? kSnp : kMnp;
}

std::optional<int64_t> to_count(std::string_view text) {
  int64_t count = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), count);
  const bool is_count = error == std::errc() && end == text.data() + text.size();
  return is_count && count >= 0 && count <= UINT32_MAX ? std::optional(count) : std::nullopt;
}

/// Empty unless INFO has AN, and an AC for each ALT allele, and they add up.
std::vector<int64_t> stated_counts(std::string_view info, size_t alt_alleles) {
  const std::optional<int64_t> called = to_count(info_value(info, "AN"));
  if (!called) return {};
  std::vector<int64_t> counts = {*called};
  for (const std::string_view text : split(info_value(info, "AC"), ',')) {
    const std::optional<int64_t> count = to_count(text);
    if (!count || *count > counts[0]) return {};
    counts[0] -= *count;
    counts.push_back(*count);
  }
  return counts.size() == alt_alleles + 1 ? counts : std::vector<int64_t>();
}

/// AC and AN keep their places, or else come last.
std::string with_counts(std::string_view info, std::span<const int64_t> counts, uint32_t called) {
  std::vector<std::string> entries;
  for (const std::string_view entry : split(info, ';')) {
    if (entry != "." && !entry.empty()) entries.emplace_back(entry);
  }
  const auto set = [&](std::string_view start, const std::string& value) {
    const auto found =
        std::ranges::find_if(entries, [&](const auto& entry) { return entry.starts_with(start); });
    (found == entries.end() ? entries.emplace_back() : *found).assign(start).append(value);
  };
  if (counts.size() > 1) set("AC=", fmt::to_string(fmt::join(counts.subspan(1), ",")));
  set("AN=", std::to_string(called));
  return fmt::to_string(fmt::join(entries, ";"));
}

int64_t count_of(CountBound::Of of, std::span<const int64_t> counts, int64_t called) {
  switch (of) {
    case CountBound::kFirstAlt:
      return counts.size() > 1 ? counts[1] : 0;
    case CountBound::kMinor:
      return std::ranges::min(counts);
    case CountBound::kMajor:
      return std::ranges::max(counts);
    case CountBound::kNonMajor:
      return called - std::ranges::max(counts);
    default:
      return called - counts[0];
  }
}

}  // namespace

SiteTest::SiteTest(const SiteFilter& filter, const MatrixReader& reader, bool subsets)
    : filter_(filter),
      targets_(filter.targets.resolve(reader)),
      types_(class_set(filter.types)),
      excluded_types_(class_set(filter.excluded_types)),
      subsets_(subsets) {}

bool SiteTest::accepts_alleles(Block& block, size_t record) const {
  const uint64_t alleles = block.alleles(record) + 1;
  if (alleles < filter_.min_alleles.value_or(0)) return false;
  if (alleles > filter_.max_alleles.value_or(UINT64_MAX)) return false;
  if (types_ == 0 && excluded_types_ == 0) return true;
  unsigned classes = 0;
  for (const std::string_view alt : alt_alleles(block.alt(record))) {
    classes |= 1U << classify(block.ref(record), alt);
  }
  // A record is of the class "ref" only if nothing in it varies.
  classes &= ~(1U << kNoChange);
  if (classes == 0) classes = 1U << kNoChange;
  return (types_ == 0 || (classes & types_) != 0) && (classes & excluded_types_) == 0;
}

bool SiteTest::accepts(Block& block, size_t record, std::string& counted_info) const {
  const uint64_t position = block.position(record);
  if (filter_.targets.is_set() &&
      targets_.overlaps(block.contig(record), position, position) == filter_.excludes_targets) {
    return false;
  }
  if (!accepts_alleles(block, record)) return false;
  const bool counts_here = filter_.uses_counts() && !subsets_;
  if (!counts_here && filter_.filters.empty()) return true;
  const RecordText text =
      block.record(record, {.id = false, .genotypes = false, .sample_text = false}).text;
  const std::vector<std::string_view> filters = split(text.filter, ';');
  if (!filter_.filters.empty() &&
      std::ranges::find_first_of(filters, filter_.filters) == filters.end()) {
    return false;
  }
  if (!counts_here) return true;
  std::vector<int64_t> counts = stated_counts(text.info, block.alleles(record));
  if (!counts.empty()) return accepts_counts(counts);
  counts.push_back(block.called_count(record));
  for (uint32_t allele = 0; allele < block.alleles(record); ++allele) {
    counts.push_back(block.carrier_count(record, allele));
    counts[0] -= counts.back();
  }
  if (!accepts_counts(counts)) return false;
  if (block.ploidy(record) > 0)
    counted_info = with_counts(text.info, counts, block.called_count(record));
  return true;
}

bool SiteTest::accepts_calls(const Record& record) const {
  const Genotypes& calls = record.genotypes;
  std::vector<int64_t> counts;
  if (calls.ploidy == 0) counts = stated_counts(record.text.info, alt_alleles(record.alt).size());
  if (!counts.empty()) return accepts_counts(counts);
  counts.push_back(calls.missing.width() - calls.missing.count() - calls.absent.count());
  for (const Row& row : calls.alleles) {
    counts.push_back(row.count());
    counts[0] -= row.count();
  }
  return accepts_counts(counts);
}

bool SiteTest::accepts_counts(std::span<const int64_t> counts) const {
  const int64_t called = std::accumulate(counts.begin(), counts.end(), int64_t{0});
  const auto count = [&](const CountBound& bound) {
    return static_cast<double>(count_of(bound.of, counts, called));
  };
  if (filter_.min_count && count(*filter_.min_count) < filter_.min_count->value) return false;
  if (filter_.max_count && count(*filter_.max_count) > filter_.max_count->value) return false;
  if (!filter_.min_frequency && !filter_.max_frequency) return true;
  // bcftools holds the bound in 32 bits, which decides the records that lie just on it.
  const auto above = [&](const CountBound& bound) {
    return count(bound) / static_cast<double>(called) - static_cast<float>(bound.value);
  };
  return called > 0 && !(filter_.min_frequency && above(*filter_.min_frequency) < 0) &&
         !(filter_.max_frequency && above(*filter_.max_frequency) > 0);
}

void declare_counts(MatrixHeader& header) {
  // As any choice of samples does, so that the lines are the same.
  MatrixHeader counted{{}, with_vcf_text({{"one"}}).text};
  Edit({.samples = std::vector<uint32_t>()}, 0).apply(counted);
  add_header_lines(header, counted.text);
}

}  // namespace h1fmt::io
