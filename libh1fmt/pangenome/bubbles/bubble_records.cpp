// Turns a bubble into records. Each distinct sequence between its flanks is an allele, and each
// haplotype is called by the fragments of its paths that span the bubble. On request, the sites
// nested in it get records too, and so do the deviations of a path that ends inside it.
#include "pangenome/bubbles/bubble_records.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <string>

#include "pangenome/bubbles/copy_matching.hpp"

namespace h1fmt {
namespace {

/// The call of a fragment whose way past a partial record is part of another record's allele.
constexpr uint32_t kElsewhere = UINT32_MAX;
constexpr uint32_t kNoAllele = UINT32_MAX;

}  // namespace

/// The sites inside one bubble, and how each walk passes them.
class BubbleRecords::Nest {
 public:
  Nest(const BubbleRecords& owner, Flanks flanks, const Ways& ways)
      : owner_(owner), flanks_(flanks), ways_(ways), passes_(find_passes(ways.walks)) {
    partners_.resize(ways.walks.size());
    auto taker = ways.takers.begin();
    for (const uint32_t number : owner.near_) {
      while (taker != ways.takers.end() && taker->fragment < number) ++taker;
      const bool deviates = taker != ways.takers.end() && taker->fragment == number;
      takers_.push_back({number, deviates ? taker->walk : 0});
    }
  }

  /// The reference's.
  std::span<const Pass> passes() const { return passes_[0]; }

  bool is_site(const Pass& pass) const {
    return pass.is_through && pass.last - pass.first < flanks_.to - flanks_.from;
  }

  /// Whether any site would give a record.
  bool has_variant() {
    if (std::ranges::none_of(passes(), [&](const Pass& pass) { return is_site(pass); })) {
      return false;
    }
    for (const Ways::Taker taker : ways_.takers) {
      for (uint32_t site = 0; site < passes().size(); ++site) {
        const Pass& like = passes()[site];
        const Pass* pass = is_site(like) ? pass_of(taker, site) : nullptr;
        if (pass == nullptr || is_same_pass(walk(0), like, walk(taker.walk), *pass)) continue;
        Bubble bubble = bubble_at(like);
        if (allele_of(bubble, taker.walk, *pass, like) > 0) return true;
      }
    }
    return false;
  }

  /// Nothing if all who pass spell the reference.
  std::optional<Bubble> call(uint32_t site, Calls& calls, Cover& cover) {
    const Pass& like = passes()[site];
    std::optional<Bubble> bubble;
    std::vector<uint32_t> alleles(ways_.walks.size(), kNoAllele);
    calls.clear();
    cover.assign(owner_.table_.width(), 0);
    for (const Ways::Taker taker : takers_) {
      const Pass* pass = pass_of(taker, site);
      if (pass == nullptr) continue;
      uint32_t& allele = alleles[taker.walk];
      if (allele == kNoAllele && is_same_pass(walk(0), like, walk(taker.walk), *pass)) allele = 0;
      if (allele == kNoAllele) {
        if (!bubble) bubble = bubble_at(like);
        allele = allele_of(*bubble, taker.walk, *pass, like);
      }
      if (owner_.options_.sites_only) continue;
      const uint32_t column = owner_.fragment(taker.fragment).column;
      ++cover[column];
      if (allele > 0) calls.emplace_back(column, allele);
    }
    if (bubble && bubble->sequences.size() == 1) bubble.reset();
    return bubble;
  }

 private:
  PassingWalk walk(uint32_t number) const { return {ways_.walks[number], passes_[number]}; }

  Bubble bubble_at(const Pass& like) const {
    Bubble bubble{{flanks_.from + like.first, flanks_.from + like.last}};
    allele_of(bubble, 0, like, like);
    return bubble;
  }

  uint32_t allele_of(Bubble& bubble, uint32_t number, const Pass& pass, const Pass& like) const {
    return owner_.text_.allele_of(bubble, steps_like(walk(number), pass, like));
  }

  /// Null unless the fragment goes through the site on steps of its own.
  const Pass* pass_of(Ways::Taker taker, uint32_t site) {
    std::vector<uint32_t>& partners = partners_[taker.walk];
    if (partners.empty()) partners = match_passes(walk(0), walk(taker.walk));
    if (partners[site] == kNoPass) return nullptr;
    const Pass& pass = passes_[taker.walk][partners[site]];
    const size_t steps_after = ways_.walks[taker.walk].size() - 1 - pass.last;
    const Fragment& fragment = owner_.fragment(taker.fragment);
    const bool is_own = uint64_t{flanks_.from} + pass.first >= fragment.from &&
                        flanks_.to <= fragment.to + steps_after;
    return pass.is_through && (is_own || owner_.options_.sites_only) ? &pass : nullptr;
  }

  const BubbleRecords& owner_;
  Flanks flanks_;
  const Ways& ways_;
  std::vector<std::vector<Pass>> passes_;
  std::vector<std::vector<uint32_t>> partners_;  ///< For each walk, once they are needed.
  std::vector<Ways::Taker> takers_;              ///< With the fragments that do not deviate.
};

BubbleRecords::BubbleRecords(const Deviations& deviations, std::vector<uint32_t> fragments,
                             const BubbleText& text, const HaplotypeTable& table,
                             const BubbleOptions& options, BubbleReport& report)
    : deviations_(deviations),
      text_(text),
      table_(table),
      options_(options),
      report_(report),
      coming_(std::move(fragments)),
      absent_(table.absent()) {
  std::ranges::sort(coming_, std::greater(), [&](uint32_t i) { return fragment(i).from; });
}

void BubbleRecords::move_to(Flanks flanks) {
  const auto starts = [&] { return !coming_.empty() && fragment(coming_.back()).from < flanks.to; };
  if (flanks.to <= steady_until_ && !starts()) return;
  for (; starts(); coming_.pop_back()) near_.push_back(coming_.back());
  std::erase_if(near_, [&](uint32_t i) { return fragment(i).to <= flanks.from; });
  std::ranges::sort(near_);
  cover_.assign(table_.width(), 0);
  steady_until_ = UINT32_MAX;
  for (const uint32_t number : near_) {
    const bool spans = fragment(number).spans(flanks);
    steady_until_ = std::min(steady_until_, spans ? fragment(number).to : 0);
    if (spans && !options_.sites_only) ++cover_[fragment(number).column];
  }
  uncovered_ = uncovered(cover_);
}

Row BubbleRecords::uncovered(const Cover& cover) const {
  std::vector<uint32_t> columns;
  for (uint32_t column = 0; column < cover.size(); ++column) {
    if (cover[column] == 0) columns.push_back(column);
  }
  return Row(table_.width(), std::move(columns)) - absent_;
}

BubbleRecords::Calls BubbleRecords::gather(const Ways& ways, Bubble& bubble) {
  Calls calls;
  calls.reserve(ways.takers.size());
  std::vector<uint32_t> alleles(ways.walks.size(), kNoAllele);
  text_.allele_of(bubble, ways.walks[0]);
  for (const auto [number, walk] : ways.takers) {
    if (!options_.sites_only && !fragment(number).spans(bubble.flanks)) continue;
    if (alleles[walk] == kNoAllele) alleles[walk] = text_.allele_of(bubble, ways.walks[walk]);
    if (alleles[walk] > 0 && !options_.sites_only) {
      calls.emplace_back(fragment(number).column, alleles[walk]);
    }
  }
  report_.ambiguous_bubbles += bubble.is_ambiguous;
  return calls;
}

Record BubbleRecords::record_of(Bubble& bubble, Calls& calls, const Cover& cover,
                                const Row& missing) {
  std::vector<std::vector<uint32_t>> carriers(bubble.sequences.size() - 1);
  carriers[0].reserve(calls.size());
  std::vector<uint32_t> unsure;

  if (!std::ranges::is_sorted(calls)) std::ranges::sort(calls);
  for (size_t first = 0, end = 0; first < calls.size(); first = end) {
    const auto [column, allele] = calls[first];
    while (end < calls.size() && calls[end].first == column) ++end;
    const bool agree = end - first == cover[column] && calls[end - 1].second == allele;
    (agree && allele != kElsewhere ? carriers[allele - 1] : unsure).push_back(column);
    report_.conflicts += !agree && allele != kElsewhere;
  }
  Genotypes genotypes;
  genotypes.ploidy = table_.ploidy();
  genotypes.absent = absent_;
  genotypes.missing_phased = true;
  for (auto& columns : carriers) genotypes.alleles.emplace_back(table_.width(), std::move(columns));
  genotypes.missing = unsure.empty() ? missing : missing | Row(table_.width(), std::move(unsure));
  return text_.record_of(bubble, std::move(genotypes), table_.samples().size());
}

std::vector<Record> BubbleRecords::records_of(Flanks flanks) {
  move_to(flanks);
  const std::vector<Taking> takings = deviations_.takings(flanks);
  const Ways ways = deviations_.ways(flanks, takings);
  Bubble bubble{flanks};
  Calls calls = gather(ways, bubble);
  std::vector<Record> records;
  if (bubble.sequences.size() > 1) records.push_back(record_of(bubble, calls, cover_, uncovered_));

  // A site inside needs a node besides those of an allele.
  const bool has_room = !records.empty() && flanks.to - flanks.from > 2;
  if (!options_.nested && !options_.max_ref) {
    report_.hiding_records += has_room && Nest(*this, flanks, ways).has_variant();
    const size_t own = records.size();
    add_partial(flanks, takings, records);
    for (size_t i = own; i < records.size(); ++i) records[i].text.info += ";LV=1";
    report_.nested_records += records.size() - own;
  } else {
    if (records.empty()) add_partial(flanks, takings, records);
    for (Record& record : records) record.text.info += ";LV=0";
    if (has_room) {
      add_nested(flanks, ways, records);
    } else {
      std::erase_if(records, [&](const Record& record) { return !keeps(record); });
    }
  }
  if (records.size() > 1) std::ranges::stable_sort(records, {}, &Record::position);
  return records;
}

bool BubbleRecords::keeps(const Record& record) {
  const bool is_long = options_.max_ref && record.ref.size() > *options_.max_ref;
  report_.long_records += is_long;
  return !is_long;
}

/// `records` holds the bubble's own.
void BubbleRecords::add_nested(Flanks flanks, const Ways& ways, std::vector<Record>& records) {
  struct Parent {
    uint32_t end;  ///< Of its passes.
    std::string id;
  };
  // A bubble that is a whole reference path has no flanks to be named by.
  if (records[0].id == ".") records[0].id = "whole";
  std::vector<Parent> parents = {{UINT32_MAX, records[0].id}};
  if (!keeps(records[0])) {
    records.clear();
  } else if (!options_.nested) {
    return;
  }
  Nest nest(*this, flanks, ways);
  Calls calls;
  Cover cover;
  for (uint32_t site = 0; site < nest.passes().size(); ++site) {
    const Pass& pass = nest.passes()[site];
    if (!nest.is_site(pass)) continue;
    std::optional<Bubble> bubble = nest.call(site, calls, cover);
    if (!bubble) continue;
    while (parents.back().end <= site) parents.pop_back();
    Record record = record_of(*bubble, calls, cover, uncovered(cover));
    record.text.info += ";LV=" + std::to_string(parents.size()) + ";PS=" + parents.back().id;
    parents.push_back({pass.end, record.id});
    if (!keeps(record)) continue;
    records.push_back(std::move(record));
    if (!options_.nested) site = pass.end - 1;
  }
}

/// A path that ends inside the bubble is missing there. So that its bases are not lost, each of its
/// deviations gets a record of its own.
void BubbleRecords::add_partial(Flanks flanks, std::span<const Taking> takings,
                                std::vector<Record>& records) {
  if (options_.sites_only || steady_until_ > 0) return;
  std::map<std::pair<uint32_t, uint32_t>, std::vector<Taking>> groups;
  for (const Taking taking : takings) {
    if (fragment(taking.fragment).spans(flanks)) continue;
    const Flanks own = deviations_.flanks(taking.deviation);
    groups[{own.from, own.to}].push_back(taking);
  }
  const auto end_of = [&](Taking taking) {
    return std::pair(taking.fragment, deviations_.flanks(taking.deviation).to);
  };
  for (const auto& [ends, own] : groups) {
    Bubble bubble{{ends.first, ends.second}};
    Calls calls = gather(deviations_.ways(bubble.flanks, own), bubble);
    if (bubble.sequences.size() == 1) continue;
    Cover cover(table_.width());
    for (const uint32_t number : near_) {
      if (!fragment(number).spans(bubble.flanks)) continue;
      ++cover[fragment(number).column];
      const auto next =
          std::ranges::upper_bound(takings, std::pair(number, ends.first), {}, end_of);
      if (next != takings.end() && next->fragment == number &&
          deviations_.flanks(next->deviation).from < ends.second &&
          !std::ranges::binary_search(own, number, {}, &Taking::fragment)) {
        calls.emplace_back(fragment(number).column, kElsewhere);
      }
    }
    records.push_back(record_of(bubble, calls, cover, uncovered(cover)));
  }
}

}  // namespace h1fmt
