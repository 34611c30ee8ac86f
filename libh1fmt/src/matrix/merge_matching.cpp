#include "matrix/merge_matching.hpp"

#include <algorithm>
#include <numeric>
#include <string>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "matrix/vcf_fields.hpp"

namespace h1fmt {
namespace {

using Group = std::vector<size_t>;

/// The records that have something in common: all their alleles, one allele, or a kind of allele.
struct Bucket {
  struct Queue {
    size_t cohort;
    std::vector<size_t> records;
    size_t next = 0;
  };
  std::vector<Queue> queues;
  /// The number of the last group that drew on it.
  size_t last_group = 0;
};

/// A record's buckets, from the closest likeness to the loosest.
struct Likeness {
  Bucket* twins = nullptr;
  std::vector<Bucket*> alleles, kinds;
  bool has_substitution = false;
};

class Matcher {
 public:
  Matcher(std::span<const CohortRecord> records, Multiallelics multiallelics)
      : records_(records),
        multiallelics_(multiallelics),
        is_taken_(records.size()),
        last_group_of_cohort_(records.back().cohort + 1) {
    for (size_t record = 0; record < records.size(); ++record) likeness_.push_back(sort_in(record));
  }

  std::vector<Group> run() {
    for (const size_t seed : seeds()) {
      if (!is_taken_[seed]) grow(seed);
    }
    for (Group& group : groups_) std::ranges::sort(group);
    std::ranges::sort(groups_);
    return std::move(groups_);
  }

 private:
  Bucket* add_to(Bucket& bucket, size_t record) {
    const size_t cohort = records_[record].cohort;
    if (bucket.queues.empty() || bucket.queues.back().cohort != cohort) {
      bucket.queues.push_back({cohort, {}});
    }
    bucket.queues.back().records.push_back(record);
    return &bucket;
  }

  Likeness sort_in(size_t number) {
    const Record& record = records_[number].record;
    const std::vector<AltIdentity> alts = identify_alts(record);
    const std::string scope = record_scope(record, alts);
    const auto has = [&](AltKind kind) {
      return std::ranges::count(alts, kind, &AltIdentity::kind) > 0;
    };
    const bool has_event = has(AltKind::kEvent);
    const bool has_bases = std::ranges::any_of(alts, is_bases, &AltIdentity::kind);
    Likeness likeness{.has_substitution = has(AltKind::kSubstitution)};
    std::vector<std::string_view> keys;
    for (const auto& [kind, key] : alts) {
      if (kind == AltKind::kUnspecified) continue;
      keys.push_back(key);
      // Two events are not one for sharing some bases, nor two variants for sharing a `*`.
      if (has_event ? kind == AltKind::kEvent : is_bases(kind) || !has_bases) {
        likeness.alleles.push_back(
            add_to(by_allele_[std::string(scope).append("\n").append(key)], number));
      }
    }
    std::ranges::sort(keys);
    likeness.twins = add_to(by_all_alleles_[scope + "\n" + join(keys, '\n')], number);
    if (!scope.empty()) return likeness;

    using enum Multiallelics;
    const auto allows = [&](Multiallelics kind) {
      return multiallelics_ == kind || multiallelics_ == kBoth;
    };
    // SVTYPE and SVLEN describe the whole record, and would be wrong for another allele.
    if (!keys.empty() && info_value(record.text.info, "SVTYPE").data() == nullptr) {
      if (multiallelics_ == kAll) likeness.kinds.push_back(add_to(variants_, number));
      if (allows(kSnps) && likeness.has_substitution) {
        likeness.kinds.push_back(add_to(substitutions_, number));
      }
      if (allows(kIndels) && has(AltKind::kIndel))
        likeness.kinds.push_back(add_to(indels_, number));
    }
    // A record without a variant goes with any other.
    likeness.kinds.push_back(keys.empty() ? add_to(invariant_, number) : &invariant_);
    return likeness;
  }

  /// What most cohorts have goes first, so that no looser likeness takes one of its records away.
  std::vector<size_t> seeds() const {
    std::vector<std::tuple<bool, size_t, size_t, bool>> claims;
    for (const Likeness& likeness : likeness_) {
      size_t sharing = 0;
      for (const Bucket* bucket : likeness.alleles) {
        sharing = std::max(sharing, bucket->queues.size());
      }
      claims.emplace_back(sharing > 0, likeness.twins->queues.size(), sharing,
                          likeness.has_substitution);
    }
    std::vector<size_t> order(records_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, [&](size_t a, size_t b) { return claims[a] > claims[b]; });
    return order;
  }

  void take(size_t record) {
    is_taken_[record] = true;
    last_group_of_cohort_[records_[record].cohort] = groups_.size();
    groups_.back().push_back(record);
  }

  /// Adds the queue's first free record to the group, unless that has one of its cohort.
  void draw(Bucket::Queue& queue) {
    if (last_group_of_cohort_[queue.cohort] == groups_.size()) return;
    while (queue.next < queue.records.size() && is_taken_[queue.records[queue.next]]) ++queue.next;
    if (queue.next < queue.records.size()) take(queue.records[queue.next]);
  }

  void draw(Bucket& bucket) {
    if (std::exchange(bucket.last_group, groups_.size()) == groups_.size()) return;
    for (Bucket::Queue& queue : bucket.queues) draw(queue);
  }

  void grow(size_t seed) {
    const Group& group = groups_.emplace_back();
    size_t followed = 0;
    const auto follow_alleles = [&] {
      while (followed < group.size()) {
        for (Bucket* bucket : likeness_[group[followed++]].alleles) draw(*bucket);
      }
    };
    take(seed);
    draw(*likeness_[seed].twins);
    follow_alleles();
    for (Bucket* bucket : likeness_[seed].kinds) {
      for (Bucket::Queue& queue : bucket->queues) {
        draw(queue);
        follow_alleles();
      }
    }
  }

  std::span<const CohortRecord> records_;
  Multiallelics multiallelics_;
  std::unordered_map<std::string, Bucket> by_all_alleles_, by_allele_;
  Bucket substitutions_, indels_, variants_, invariant_;
  std::vector<Likeness> likeness_;
  std::vector<bool> is_taken_;
  /// Groups are numbered from 1.
  std::vector<size_t> last_group_of_cohort_;
  std::vector<Group> groups_;
};

/// The usual case: one record of each cohort, all with the same plain alleles.
bool are_plainly_one(std::span<const CohortRecord> records) {
  const Record& first = records[0].record;
  if (first.alt.find_first_of("<[].") != std::string::npos) return records.size() == 1;
  for (size_t i = 1; i < records.size(); ++i) {
    if (records[i].cohort == records[i - 1].cohort || records[i].record.ref != first.ref ||
        records[i].record.alt != first.alt) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::vector<Group> match_records(std::span<const CohortRecord> records,
                                 Multiallelics multiallelics) {
  if (!are_plainly_one(records)) return Matcher(records, multiallelics).run();
  std::vector<Group> groups(1, Group(records.size()));
  std::iota(groups[0].begin(), groups[0].end(), 0);
  return groups;
}

}  // namespace h1fmt
