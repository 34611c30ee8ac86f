#include <algorithm>

#include "h1fmt/query.hpp"
#include "matrix/slots.hpp"

namespace h1fmt {
namespace {

using Hits = std::span<const AlleleHit>;

uint32_t largest_ploidy(AlleleFinder& finder, Hits hits) {
  uint32_t ploidy = 0;
  for (const AlleleHit& hit : hits) {
    ploidy = std::max(ploidy, finder.block(hit.block).ploidy(hit.record));
  }
  return ploidy;
}

/// What the calls say of one name, by haplotype; `unphased` is by sample.
struct Evidence {
  Row carriers, lacking, missing, unphased;
};

/// The samples with a `/` between two of their slots.
Row unphased_samples(const Genotypes& calls, size_t samples) {
  if (calls.phased && calls.other_phase.empty() && calls.missing.empty()) return Row(samples);
  std::vector<uint32_t> slots;
  for (uint32_t slot = 0; slot < calls.missing.width(); ++slot) {
    if (slot % calls.ploidy != 0 && !calls.is_phased(slot) && !calls.absent.contains(slot)) {
      slots.push_back(slot);
    }
  }
  return samples_of(Row(calls.missing.width(), std::move(slots)), calls.ploidy, samples);
}

Evidence read_evidence(AlleleFinder& finder, Hits hits, uint32_t ploidy) {
  const size_t samples = finder.reader().samples().size();
  const Row nobody(samples * ploidy);
  Evidence evidence{nobody, nobody, nobody, Row(samples)};
  Genotypes calls;
  for (size_t i = 0; i < hits.size(); ++i) {
    const AlleleHit& hit = hits[i];
    if (i == 0 || hit.block != hits[i - 1].block || hit.record != hits[i - 1].record) {
      calls = finder.block(hit.block).genotypes(hit.record);
    }
    const auto widen = [&](const Row& row) { return restride(row, calls.ploidy, ploidy, samples); };
    evidence.carriers = evidence.carriers | widen(calls.alleles[hit.allele]);
    evidence.missing = evidence.missing | widen(calls.missing);
    evidence.lacking = evidence.lacking | widen(Row::full(calls.absent.width()) - calls.absent);
    evidence.unphased = evidence.unphased | unphased_samples(calls, samples);
  }
  evidence.missing = evidence.missing - evidence.carriers;
  evidence.lacking = evidence.lacking - evidence.carriers - evidence.missing;
  return evidence;
}

struct Condition {
  std::vector<AlleleHit> hits;
  bool wants_carriers;
  size_t names;
  /// At most this many haplotypes meet it.
  uint64_t most = 0;
};

std::vector<Condition> strictest_first(AlleleFinder& finder, const FilterQuery& query) {
  std::vector<Condition> conditions;
  for (const auto& hits : query.all) conditions.push_back({hits, true, 1});
  if (!query.any.empty()) {
    Condition either{{}, true, query.any.size()};
    for (const auto& hits : query.any)
      either.hits.insert(either.hits.end(), hits.begin(), hits.end());
    std::ranges::sort(either.hits);
    conditions.push_back(std::move(either));
  }
  for (const auto& hits : query.none) conditions.push_back({hits, false, 1});
  for (Condition& condition : conditions) {
    for (const auto& [number, record, allele] : condition.hits) {
      Block& block = finder.block(number);
      const uint32_t carriers = block.carrier_count(record, allele);
      condition.most += condition.wants_carriers ? carriers : block.called_count(record) - carriers;
    }
  }
  std::ranges::stable_sort(conditions, {}, &Condition::most);
  return conditions;
}

}  // namespace

Carriers carriers_of(AlleleFinder& finder, std::span<const AlleleHit> hits) {
  const size_t samples = finder.reader().samples().size();
  const uint32_t ploidy = largest_ploidy(finder, hits);
  Row carriers(samples * ploidy);
  for (const AlleleHit& hit : hits) {
    const Genotypes calls = finder.block(hit.block).genotypes(hit.record);
    carriers = carriers | restride(calls.alleles.at(hit.allele), calls.ploidy, ploidy, samples);
  }
  return {ploidy, std::move(carriers)};
}

FilterAnswer filter(AlleleFinder& finder, const FilterQuery& query) {
  const size_t samples = finder.reader().samples().size();
  const std::vector<Condition> conditions = strictest_first(finder, query);
  if (conditions.empty()) misuse("a filter needs at least one allele");
  uint32_t ploidy = 0;
  for (const Condition& condition : conditions) {
    ploidy = std::max(ploidy, largest_ploidy(finder, condition.hits));
  }
  const auto by_sample = [&](const Row& row) { return samples_of(row, ploidy, samples); };

  FilterAnswer answer{{query.by_sample ? 1 : ploidy}};
  Row& matches = answer.matches.haplotypes;
  matches = Row::full(samples * answer.matches.ploidy);
  // A sample is in doubt if it meets each condition on some haplotype, is heterozygous for two of
  // them, and is unphased at one of those.
  Row possible = Row::full(samples), mixed(samples), mixed_twice(samples), unphased(samples);
  for (const Condition& condition : conditions) {
    if (matches.empty() && (possible & unphased).empty()) break;
    answer.names_read += condition.names;
    const Evidence evidence = read_evidence(finder, condition.hits, ploidy);
    const Row& meeting = condition.wants_carriers ? evidence.carriers : evidence.lacking;
    const Row failing = by_sample(
        (condition.wants_carriers ? evidence.lacking : evidence.carriers) | evidence.missing);
    const Row candidates = by_sample(meeting);
    if (query.by_sample) {
      matches = matches & (condition.wants_carriers ? candidates : candidates - failing);
      continue;
    }
    matches = matches & meeting;
    possible = possible & candidates;
    mixed_twice = mixed_twice | (mixed & failing);
    mixed = mixed | failing;
    unphased = unphased | (failing & evidence.unphased);
  }
  answer.doubtful = possible & mixed_twice & unphased;
  return answer;
}

}  // namespace h1fmt
