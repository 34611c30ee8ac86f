#include "variants/merge/matching.hpp"

#include <algorithm>
#include <numeric>
#include <string>
#include <tuple>
#include <unordered_map>
#include <utility>

#include "h1fmt/alleles.hpp"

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
  /// Those with all the same alleles: with the same ID too, and with any.
  Bucket *namesakes = nullptr, *twins = nullptr;
  std::vector<Bucket*> alleles, kinds;
  bool has_substitution = false;
};

class Matcher {
 public:
  Matcher(std::span<const CohortRecord> records, Multiallelics multiallelics,
          const VcfHeader& header)
      : records_(records),
        header_(header),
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
  Bucket* add_to(const std::string& name, size_t record) {
    Bucket& bucket = buckets_[name];
    const size_t cohort = records_[record].cohort;
    if (bucket.queues.empty() || bucket.queues.back().cohort != cohort) {
      bucket.queues.push_back({cohort, {}});
    }
    bucket.queues.back().records.push_back(record);
    return &bucket;
  }

  /// What INFO says of an event, where the header leaves it no room to say it for each allele.
  std::string shared_details(const Record& record) const {
    std::string details(info_value(record.text.info, "SVTYPE"));
    for (const char* key : {"SVLEN", "CN", "RN", "RUS", "RUL", "RUC", "RB"}) {
      const std::optional<Declaration> declared = header_.key(KeyKind::kInfo, key);
      if (!declared || !declared->has_fixed_count()) continue;
      details.append(";").append(info_value(record.text.info, key));
    }
    return details;
  }

  Likeness sort_in(size_t number) {
    using enum Multiallelics;
    const Record& record = records_[number].record;
    const std::vector<AltIdentity> alts = identify_alts(record);
    const std::string scope = record_scope(record, alts);
    const auto name = [&](const char* likeness, const std::string& what = {}) {
      return likeness + ("\n" + (multiallelics_ == kId ? record.id : "") + "\n") + what;
    };
    const auto has = [&](AltKind kind) {
      return std::ranges::count(alts, kind, &AltIdentity::kind) > 0;
    };
    const bool has_event = has(AltKind::kEvent);
    const bool has_bases = std::ranges::any_of(alts, is_bases, &AltIdentity::kind);
    Likeness likeness{.has_substitution = has(AltKind::kSubstitution)};
    std::vector<std::string_view> keys;
    for (const AltIdentity& alt : alts) {
      if (alt.kind == AltKind::kUnspecified) continue;
      keys.push_back(alt.key);
      // Two events are not one for sharing some bases, nor two variants for sharing a `*`.
      if (has_event ? alt.kind == AltKind::kEvent : is_bases(alt.kind) || !has_bases) {
        likeness.alleles.push_back(add_to(name("allele", scope + "\n" + alt.key), number));
      }
    }
    std::ranges::sort(keys);
    const std::string alleles = scope + "\n" + join(keys, '\n');
    likeness.namesakes = add_to(name("namesakes", record.id + "\n" + alleles), number);
    likeness.twins = add_to(name("twins", alleles), number);

    const auto join_if = [&](bool is_allowed, const std::string& kind) {
      if (is_allowed) likeness.kinds.push_back(add_to(kind, number));
    };
    const bool joins_all = multiallelics_ == kAll || multiallelics_ == kId;
    const auto allows = [&](Multiallelics kind) {
      return multiallelics_ == kind || multiallelics_ == kBoth;
    };
    if (has_event) {
      // A breakend's mate is in its ALT, so the scope does not tell two of them apart.
      join_if(joins_all && record.alt.starts_with('<'),
              name("events",
                   std::to_string(record.span) + "\n" + scope + "\n" + shared_details(record)));
    } else if (!keys.empty() && info_value(record.text.info, "SVTYPE").data() == nullptr) {
      // SVTYPE and SVLEN describe the whole record, and would be wrong for another allele.
      join_if(joins_all, name("variants"));
      join_if(allows(kSnps) && likeness.has_substitution, name("substitutions"));
      join_if(allows(kIndels) && has(AltKind::kIndel), name("indels"));
    }
    // A record without a variant goes with any other. One that reaches beyond its REF, as at a
    // repeat or a copy-number segment, goes with those that end where it does.
    const auto take_or_join = [&](bool is_invariant, const std::string& kind) {
      likeness.kinds.push_back(is_invariant ? add_to(kind, number) : &buckets_[kind]);
    };
    if (record.span > 1 && (alts.empty() || !keys.empty())) {
      take_or_join(alts.empty(), name("stretches", std::to_string(record.span)));
    }
    if (scope.empty()) take_or_join(keys.empty(), name("invariant"));
    return likeness;
  }

  /// What most cohorts have goes first, so that no looser likeness takes one of its records away.
  std::vector<size_t> seeds() const {
    std::vector<std::tuple<bool, size_t, size_t, size_t, bool>> claims;
    for (const Likeness& likeness : likeness_) {
      size_t sharing = 0;
      for (const Bucket* bucket : likeness.alleles) {
        sharing = std::max(sharing, bucket->queues.size());
      }
      claims.emplace_back(sharing > 0, likeness.twins->queues.size(),
                          likeness.namesakes->queues.size(), sharing, likeness.has_substitution);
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
    draw(*likeness_[seed].namesakes);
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
  const VcfHeader& header_;
  Multiallelics multiallelics_;
  std::unordered_map<std::string, Bucket> buckets_;
  std::vector<Likeness> likeness_;
  std::vector<bool> is_taken_;
  /// Groups are numbered from 1.
  std::vector<size_t> last_group_of_cohort_;
  std::vector<Group> groups_;
};

/// The usual case: one record of each cohort, all with the same plain alleles.
bool are_plainly_one(std::span<const CohortRecord> records, bool goes_by_id) {
  const Record& first = records[0].record;
  if (first.alt.find_first_of("<[].") != std::string::npos) return records.size() == 1;
  for (size_t i = 1; i < records.size(); ++i) {
    if (records[i].cohort == records[i - 1].cohort || records[i].record.ref != first.ref ||
        records[i].record.alt != first.alt || (goes_by_id && records[i].record.id != first.id)) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::vector<Group> match_records(std::span<const CohortRecord> records, Multiallelics multiallelics,
                                 const VcfHeader& header) {
  if (!are_plainly_one(records, multiallelics == Multiallelics::kId)) {
    return Matcher(records, multiallelics, header).run();
  }
  std::vector<Group> groups(1, Group(records.size()));
  std::iota(groups[0].begin(), groups[0].end(), 0);
  return groups;
}

}  // namespace h1fmt
