// Who has all, any or none of some alleles: set operations on their rows, by haplotype or by
// sample. It also finds the samples whose answer rests on a phase that the file does not give.
#include <algorithm>
#include <iterator>
#include <map>
#include <optional>
#include <utility>

#include "h1fmt/query.hpp"
#include "variants/phase_sets.hpp"
#include "variants/queries/slots.hpp"

namespace h1fmt {
namespace {

using Hits = std::vector<AlleleHit>;

bool same_record(const AlleleHit& a, const AlleleHit& b) {
  return a.block == b.block && a.record == b.record;
}

struct Condition {
  Hits hits;
  bool wants_carriers;
  size_t names;
  /// At most this many haplotypes meet it.
  uint64_t most = 0;
};

std::vector<Condition> conditions_of(const FilterQuery& query) {
  std::vector<Condition> conditions;
  for (const Hits& hits : query.all) conditions.push_back({hits, true, 1});
  if (!query.any.empty()) {
    Hits& either = conditions.emplace_back(Condition{{}, true, query.any.size()}).hits;
    for (const Hits& hits : query.any) either.insert(either.end(), hits.begin(), hits.end());
  }
  for (const Hits& hits : query.none) conditions.push_back({hits, false, 1});
  if (conditions.empty()) misuse("a filter needs at least one allele");
  for (Condition& condition : conditions) std::ranges::sort(condition.hits);
  return conditions;
}

/// The records that a query names. Whatever the order of the questions, no block's rows are
/// decoded twice: what else will be wanted of a block is read on the way, and before leaving it.
class NamedRecords {
 public:
  struct Entry {
    /// From 1.
    uint64_t number = 0;
    std::optional<Genotypes> calls;
    /// By sample; empty if the record names none.
    std::vector<uint64_t> phase_sets;
  };

  NamedRecords(AlleleFinder& finder, std::span<const Condition> conditions, bool needs_phase)
      : finder_(finder) {
    for (const Condition& condition : conditions) {
      for (const AlleleHit& hit : condition.hits) {
        entries_.try_emplace({hit.block, hit.record}, Entry{entries_.size() + 1});
      }
    }
    reads_phase_sets_ = needs_phase && entries_.size() > 1;
  }

  Entry& get(const AlleleHit& hit) {
    Entry& entry = entries_[{hit.block, hit.record}];
    if (entry.calls) return entry;
    if (begun_ && *begun_ != hit.block) read(*begun_, SIZE_MAX);
    read(*(begun_ = hit.block), hit.record);
    return entry;
  }

 private:
  void read(size_t number, size_t last_record) {
    const size_t samples = finder_.reader().samples().size();
    auto end = entries_.upper_bound({number, last_record}), begin = end;
    while (begin != entries_.begin() && std::prev(begin)->first.first == number &&
           !std::prev(begin)->second.calls) {
      --begin;
    }
    for (; begin != end; ++begin) {
      Block& block = finder_.block(number);
      Entry& entry = begin->second;
      if (reads_phase_sets_) entry.phase_sets = phase_sets(block, begin->first.second, samples);
      entry.calls = block.genotypes(begin->first.second);
    }
  }

  AlleleFinder& finder_;
  bool reads_phase_sets_ = false;
  /// By block and record.
  std::map<std::pair<size_t, size_t>, Entry> entries_;
  std::optional<size_t> begun_;
};

/// What the calls say of some alleles, by haplotype.
struct Evidence {
  Row carriers, missing, present;

  void add(const Evidence& other) {
    carriers = carriers | other.carriers;
    missing = (missing | other.missing) - carriers;
    present = present | other.present;
  }
  Row lacking() const { return present - carriers - missing; }
};

class Filter {
 public:
  Filter(AlleleFinder& finder, const FilterQuery& query)
      : samples_(finder.reader().samples().size()),
        by_sample_(query.by_sample),
        conditions_(conditions_of(query)),
        records_(finder, conditions_, !by_sample_),
        doubts_(samples_) {
    put_strictest_first(finder);
  }

  FilterAnswer run() {
    FilterAnswer answer{{by_sample_ ? 1 : ploidy_}};
    Row& matches = answer.matches.haplotypes;
    matches = Row::full(samples_ * answer.matches.ploidy);
    // The samples that meet each condition on some haplotype: another phase might make them match.
    Row possible = Row::full(samples_);
    for (const Condition& condition : conditions_) {
      if (matches.empty() && (possible & doubts_.doubtful()).empty()) break;
      answer.names_read += condition.names;
      const Evidence evidence = weigh(condition);
      const Row meeting = condition.wants_carriers ? evidence.carriers : evidence.lacking();
      const Row candidates = owners(meeting);
      if (by_sample_) {
        matches =
            matches & (condition.wants_carriers ? candidates
                                                : candidates - owners(evidence.present - meeting));
      } else {
        matches = matches & meeting;
        possible = possible & candidates;
      }
    }
    answer.doubtful = possible & doubts_.doubtful();
    answer.without_genotypes = uncalled_;
    return answer;
  }

 private:
  Row owners(const Row& haplotypes) const { return samples_of(haplotypes, ploidy_, samples_); }

  /// From the counts, in file order.
  void put_strictest_first(AlleleFinder& finder) {
    std::vector<std::pair<AlleleHit, size_t>> hits;
    for (size_t i = 0; i < conditions_.size(); ++i) {
      for (const AlleleHit& hit : conditions_[i].hits) hits.emplace_back(hit, i);
    }
    std::ranges::sort(hits);
    for (const auto& [hit, number] : hits) {
      Block& block = finder.block(hit.block);
      const uint32_t carriers = block.carrier_count(hit.record, hit.allele);
      Condition& condition = conditions_[number];
      condition.most +=
          condition.wants_carriers ? carriers : block.called_count(hit.record) - carriers;
      ploidy_ = std::max(ploidy_, block.ploidy(hit.record));
      if (block.ploidy(hit.record) == 0 &&
          (uncalled_.empty() || !same_record(uncalled_.back(), hit))) {
        uncalled_.push_back(hit);
      }
    }
    std::ranges::stable_sort(conditions_, {}, &Condition::most);
  }

  Evidence weigh(const Condition& condition) {
    const Row nobody(samples_ * ploidy_);
    Evidence all{nobody, nobody, nobody};
    std::vector<std::pair<NamedRecords::Entry*, Row>> heterozygous;
    Row homozygous(samples_);  // For them one record decides, in any phase.
    const Hits& hits = condition.hits;
    for (size_t i = 0; i < hits.size();) {
      NamedRecords::Entry& record = records_.get(hits[i]);
      const Genotypes& calls = *record.calls;
      const auto widen = [&](const Row& row) {
        return restride(row, calls.ploidy, ploidy_, samples_);
      };
      Evidence own{nobody, widen(calls.missing),
                   widen(Row::full(calls.absent.width()) - calls.absent)};
      for (const AlleleHit& first = hits[i]; i < hits.size() && same_record(hits[i], first); ++i) {
        own.carriers = own.carriers | widen(calls.alleles[hits[i].allele]);
      }
      all.add(own);
      if (by_sample_) continue;
      const Row carrying = owners(own.carriers);
      const Row others = owners(own.present - own.carriers);
      homozygous = homozygous | (carrying - others);
      Row mixed = carrying & others;
      if (!condition.wants_carriers) mixed = mixed | (owners(own.missing) & owners(own.lacking()));
      heterozygous.emplace_back(&record, std::move(mixed));
    }
    for (const auto& [record, samples] : heterozygous) {
      const NamedRecords::Entry& entry = *record;
      (samples - homozygous).for_each([&](uint32_t sample) {
        doubts_.add(sample, entry.number, *entry.calls,
                    entry.phase_sets.empty() ? kUnnamedPhaseSet : entry.phase_sets[sample]);
      });
    }
    return all;
  }

  size_t samples_;
  bool by_sample_;
  uint32_t ploidy_ = 0;
  Hits uncalled_;
  std::vector<Condition> conditions_;
  NamedRecords records_;
  PhaseDoubts doubts_;
};

}  // namespace

void PhaseDoubts::add_carriers(Block& block, size_t record, const Genotypes& calls,
                               const Row& carriers) {
  const std::vector<uint64_t> sets = phase_sets(block, record, states_.size());
  const std::vector<uint32_t> slots = carriers.to_list();
  ++records_;
  for (size_t i = 0, end = 0; i < slots.size(); i = end) {
    const uint32_t sample = slots[i] / calls.ploidy, first = sample * calls.ploidy;
    while (end < slots.size() && slots[end] < first + calls.ploidy) ++end;
    // Absent slots come last, so there is another if this one is present.
    if (end - i == calls.ploidy || calls.absent.contains(first + end - i)) continue;
    add(sample, records_, calls, sets.empty() ? kUnnamedPhaseSet : sets[sample]);
  }
}

void PhaseDoubts::add(uint32_t sample, uint64_t record, const Genotypes& calls,
                      uint64_t phase_set) {
  State& state = states_.at(sample);
  if (state.record == 0) state = {record, phase_set};
  state.has_two |= record != state.record;
  state.is_loose |= phase_set != state.phase_set;
  if (calls.phased && calls.other_phase.empty() && calls.missing.empty()) return;
  for (uint32_t slot = sample * calls.ploidy + 1; slot < (sample + 1) * calls.ploidy; ++slot) {
    state.is_loose |= !calls.is_phased(slot) && !calls.absent.contains(slot);
  }
}

Row PhaseDoubts::doubtful() const {
  std::vector<uint32_t> samples;
  for (uint32_t sample = 0; sample < states_.size(); ++sample) {
    if (states_[sample].has_two && states_[sample].is_loose) samples.push_back(sample);
  }
  return {static_cast<uint32_t>(states_.size()), std::move(samples)};
}

void Carriers::add(AlleleFinder& finder, const AlleleHit& hit) {
  const Genotypes& calls = finder.genotypes(hit);
  add({calls.ploidy, calls.alleles[hit.allele]});
}

void Carriers::add(const Carriers& more) {
  if (more.ploidy == 0) return;
  const size_t samples = more.haplotypes.width() / more.ploidy;
  const uint32_t wider = std::max(ploidy, more.ploidy);
  if (!haplotypes.empty() && haplotypes.width() != samples * ploidy) {
    misuse("the carriers are those of another matrix");
  }
  haplotypes = restride(haplotypes, ploidy, wider, samples) |
               restride(more.haplotypes, more.ploidy, wider, samples);
  ploidy = wider;
}

Carriers carriers_of(AlleleFinder& finder, std::span<const AlleleHit> hits) {
  Hits in_file_order(hits.begin(), hits.end());
  std::ranges::sort(in_file_order);
  Carriers carriers;
  for (const AlleleHit& hit : in_file_order) carriers.add(finder, hit);
  return carriers;
}

FilterAnswer filter(AlleleFinder& finder, const FilterQuery& query) {
  return Filter(finder, query).run();
}

}  // namespace h1fmt
