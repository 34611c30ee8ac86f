// A record is judged by what is cheapest first: its place and its alleles, which the SITE and ALLE
// sections hold; then FILTER and INFO; and its rows only for counts among some of the samples.
#include "h1fmt/selection.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "h1fmt/alleles.hpp"
#include "variants/info.hpp"

namespace h1fmt {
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
      misuse("the types are snps, mnps, indels, other, bnd, ref and overlap, not '" + name + "'");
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
  trim_shared_bases(ref, alt, 0);
  if (ref.size() != alt.size()) return ref.empty() || alt.empty() ? kIndel : kOtherChange;
  return ref.empty() ? kNoChange : ref.size() == 1 ? kSnp : kMnp;
}

uint64_t count_of(CountBound::Of of, const AlleleCounts& counts, uint64_t called) {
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

bool meets_bounds(const SiteConditions& sites, const AlleleCounts& counts) {
  const uint64_t called = std::accumulate(counts.begin(), counts.end(), uint64_t{0});
  const auto count = [&](const CountBound& bound) {
    return static_cast<double>(count_of(bound.of, counts, called));
  };
  if (sites.min_count && count(*sites.min_count) < sites.min_count->value) return false;
  if (sites.max_count && count(*sites.max_count) > sites.max_count->value) return false;
  if (!sites.min_frequency && !sites.max_frequency) return true;
  // bcftools holds the bound in 32 bits, which decides the records that lie just on it.
  const auto above = [&](const CountBound& bound) {
    return count(bound) / static_cast<double>(called) - static_cast<float>(bound.value);
  };
  return called > 0 && !(sites.min_frequency && above(*sites.min_frequency) < 0) &&
         !(sites.max_frequency && above(*sites.max_frequency) > 0);
}

RecordText site_text(Block& block, size_t record) {
  return block.record(record, {.id = false, .genotypes = false, .sample_text = false}).text;
}

/// Among the `group`, if there is one. Otherwise INFO is believed, as bcftools believes it.
AlleleCounts counts_of(Block& block, size_t record, std::optional<SampleGroup>& group) {
  const uint32_t alts = block.alleles(record);
  std::optional<Genotypes> calls;
  if (group && block.ploidy(record) > 0) {
    calls = block.genotypes(record);
  } else if (auto stated = stated_counts(site_text(block, record).info, alts); !stated.empty()) {
    return stated;
  }
  AlleleCounts counts = {calls ? group->called_count(*calls) : block.called_count(record)};
  for (uint32_t alt = 0; alt < alts; ++alt) {
    counts.push_back(calls ? group->carrier_count(*calls, alt) : block.carrier_count(record, alt));
    counts[0] -= counts.back();
  }
  return counts;
}

}  // namespace

Selection::Selection(RegionSet regions, std::optional<std::vector<uint32_t>> samples,
                     SiteConditions sites)
    : regions_(std::move(regions)),
      samples_(std::move(samples)),
      sites_(std::move(sites)),
      types_(class_set(sites_.types)),
      excluded_types_(class_set(sites_.excluded_types)) {}

bool Selection::may_have_records(const BlockSummary& block) const {
  return regions_.overlaps(block) && (sites_.excludes_targets || sites_.targets.overlaps(block));
}

bool Selection::has_site(Block& block, size_t record) const {
  if (!regions_.overlaps(block, record)) return false;
  if (!sites_.targets.is_everything()) {
    const uint64_t position = block.position(record);
    const bool is_target = sites_.targets.overlaps(block.contig(record), position, position);
    if (is_target == sites_.excludes_targets) return false;
  }
  if (sites_.min_alleles && block.alleles(record) + 1 < *sites_.min_alleles) return false;
  if (sites_.max_alleles && block.alleles(record) + 1 > *sites_.max_alleles) return false;
  if (types_ != 0 || excluded_types_ != 0) {
    unsigned classes = 0;
    for (const std::string_view alt : alt_alleles(block.alt(record))) {
      classes |= 1U << classify(block.ref(record), alt);
    }
    // A record is of the class "ref" only if nothing in it varies.
    classes &= ~(1U << kNoChange);
    if (classes == 0) classes = 1U << kNoChange;
    if ((types_ != 0 && (classes & types_) == 0) || (classes & excluded_types_) != 0) return false;
  }
  if (sites_.filters.empty()) return true;
  const RecordText text = site_text(block, record);
  const std::vector<std::string_view> filters = split(text.filter, ';');
  return std::ranges::find_first_of(filters, sites_.filters) != filters.end();
}

std::vector<uint32_t> Selection::records(Block& block) const {
  const bool counts =
      sites_.min_count || sites_.max_count || sites_.min_frequency || sites_.max_frequency;
  std::optional<SampleGroup> group;
  if (counts && samples_) group.emplace(*samples_, block.samples());
  std::vector<uint32_t> chosen;
  for (uint32_t record = 0, size = block.size(); record < size; ++record) {
    if (!has_site(block, record)) continue;
    if (!counts || meets_bounds(sites_, counts_of(block, record, group))) chosen.push_back(record);
  }
  return chosen;
}

void Selection::for_each_record(const MatrixReader& reader,
                                const std::function<void(Block&, size_t)>& visit) const {
  for (size_t number = 0; number < reader.index().size(); ++number) {
    if (!may_have_records(reader.index()[number])) continue;
    Block block = reader.block(number);
    for (const uint32_t record : records(block)) visit(block, record);
  }
}

}  // namespace h1fmt
