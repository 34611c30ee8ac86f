// Merges the paths' deviations from the reference into bubbles, and calls each haplotype there.
#include "h1fmt/bubbles.hpp"

#include <algorithm>

#include "dual/bubble_text.hpp"
#include "dual/haplotype_table.hpp"

namespace h1fmt {
namespace {

/// An aligned path: the places of its first and last match.
struct Fragment {
  PathName name;
  uint32_t from, to;
  uint32_t column = 0;

  bool spans(const Bubble& bubble) const { return from <= bubble.from && to >= bubble.to; }
};

/// The steps that a fragment has between the places `from` and `to`.
struct Deviation {
  uint32_t fragment, from, to, steps;
  uint64_t first_step;
};

/// A column and its allele, for each fragment that spans a bubble and does not spell the reference.
using Calls = std::vector<std::pair<uint32_t, uint32_t>>;
/// The call of a fragment whose way through a nested bubble is part of another record's allele.
constexpr uint32_t kElsewhere = UINT32_MAX;

}  // namespace

class BubbleFinder::State {
 public:
  State(const Graph& graph, const PathSource& paths, const BubbleOptions& options)
      : options_(options),
        reference_(graph, paths, options.is_reference),
        text_(graph, reference_, options.escaped_names) {
    uint32_t number = 0;
    paths([&](const PathInfo& info, std::span<const Step> steps) {
      if (!options.is_reference[number++]) add_path(PathName(info), steps);
    });
    table_.assign_slots();
    absent_ = table_.absent();
    cover_.resize(table_.width());
    for (uint32_t i = 0; i < fragments_.size() && !options.sites_only; ++i) {
      fragments_[i].column = table_.column(fragments_[i].name);
      starting_.push_back(i);
    }
    std::ranges::sort(starting_, std::greater(), [&](uint32_t i) { return fragments_[i].from; });
    uncovered_ = uncovered(cover_);
  }

  MatrixHeader header() const { return text_.header(table_.samples()); }

  void run(const std::function<void(Record)>& add) {
    std::ranges::stable_sort(deviations_, {}, &Deviation::from);

    for (auto first = deviations_.begin(), end = first; first != deviations_.end(); first = end) {
      const uint32_t from = first->from;
      uint32_t to = first->to;
      for (; end != deviations_.end() && end->from < to; ++end) to = std::max(to, end->to);

      if (!std::ranges::is_sorted(first, end, {}, &Deviation::fragment)) {
        std::ranges::stable_sort(first, end, {}, &Deviation::fragment);
      }
      update_cover(from, to);
      for (Record& record : records_of({first, end}, from, to)) add(std::move(record));
    }
  }

  const BubbleReport& report() const { return report_; }

 private:
  void add_path(const PathName& name, std::span<const Step> steps) {
    if (!options_.sites_only) table_.add(name);
    const std::vector<Alignment> alignments = reference_.align(steps);
    report_.unaligned_paths += alignments.empty();
    for (const Alignment& alignment : alignments) {
      const auto& matches = alignment.matches;
      const uint32_t fragment = fragments_.size();
      // A path that reaches an end of the reference is called in a bubble at that end.
      const ReferencePaths::Path& path = reference_.paths()[alignment.reference];
      const uint32_t from = matches.front().place, to = matches.back().place;
      fragments_.push_back(
          {name, from - (from == path.gap_before + 1), to + (to + 1 == path.gap_after)});
      for (size_t i = 1; i < matches.size(); ++i) {
        const Alignment::Match left = matches[i - 1], right = matches[i];
        const uint32_t count = right.step - left.step - 1;
        if (count == 0 && right.place == left.place + 1) continue;
        deviations_.push_back({fragment, left.place, right.place, count, steps_.size()});
        for (int64_t at = left.step + 1; at < right.step; ++at) {
          steps_.push_back(alignment.reversed ? flipped(steps[steps.size() - 1 - at]) : steps[at]);
        }
      }
    }
  }

  /// Counts, for each column, the fragments that span the bubble. Bubbles come from left to right.
  void update_cover(uint32_t from, uint32_t to) {
    bool changed = false;
    for (; !starting_.empty() && fragments_[starting_.back()].from <= from; starting_.pop_back()) {
      const Fragment& fragment = fragments_[starting_.back()];
      ending_.emplace(fragment.to, fragment.column);
      changed |= cover_[fragment.column]++ == 0;
    }
    for (; !ending_.empty() && ending_.begin()->first < to; ending_.erase(ending_.begin())) {
      changed |= --cover_[ending_.begin()->second] == 0;
    }
    if (changed) uncovered_ = uncovered(cover_);
  }

  Row uncovered(const std::vector<uint32_t>& cover) const {
    std::vector<uint32_t> columns;
    for (uint32_t column = 0; column < cover.size(); ++column) {
      if (cover[column] == 0) columns.push_back(column);
    }
    return Row(table_.width(), std::move(columns)) - absent_;
  }

  /// What a fragment with these deviations has between the two places.
  void walk_between(uint32_t from, uint32_t to, std::span<const Deviation> deviations,
                    std::vector<Step>& steps) const {
    steps.clear();
    uint32_t next = from + 1;
    for (const Deviation& deviation : deviations) {
      while (next <= deviation.from) steps.push_back(reference_.step(next++));
      const auto own = std::span(steps_).subspan(deviation.first_step, deviation.steps);
      steps.insert(steps.end(), own.begin(), own.end());
      next = deviation.to;
    }
    while (next < to) steps.push_back(reference_.step(next++));
  }

  /// Adds the alleles of the fragments that span the bubble. `deviations` are sorted by fragment.
  Calls gather(std::span<const Deviation> deviations, Bubble& bubble) const {
    Calls calls;
    std::map<std::vector<Step>, uint32_t> by_walk;
    std::unordered_map<std::string, uint32_t> by_sequence;
    std::vector<Step> steps;
    const auto allele_of = [&](std::span<const Deviation> own) {
      walk_between(bubble.from, bubble.to, own, steps);
      if (const auto known = by_walk.find(steps); known != by_walk.end()) return known->second;
      const auto [entry, is_new] =
          by_sequence.try_emplace(text_.spell(steps), bubble.sequences.size());
      if (is_new) {
        bubble.sequences.push_back(entry->first);
        bubble.walks.push_back(steps);
      }
      return by_walk[steps] = entry->second;
    };
    allele_of({});
    for (auto first = deviations.begin(), end = first; first != deviations.end(); first = end) {
      while (end != deviations.end() && end->fragment == first->fragment) ++end;
      const Fragment& fragment = fragments_[first->fragment];
      if (!options_.sites_only && !fragment.spans(bubble)) continue;
      const uint32_t allele = allele_of({first, end});
      if (allele > 0 && !options_.sites_only) calls.emplace_back(fragment.column, allele);
    }
    return calls;
  }

  std::vector<Record> records_of(std::span<const Deviation> deviations, uint32_t from,
                                 uint32_t to) {
    std::vector<Record> records;
    Bubble bubble{from, to};
    Calls calls = gather(deviations, bubble);
    if (bubble.sequences.size() > 1)
      records.push_back(record_of(bubble, calls, cover_, uncovered_));
    if (options_.sites_only) return records;

    // A path that ends inside the bubble is missing there. So that its bases are not lost, each of
    // its deviations gets a record of its own.
    std::map<std::pair<uint32_t, uint32_t>, std::vector<Deviation>> nested;
    for (const Deviation& deviation : deviations) {
      if (!fragments_[deviation.fragment].spans(bubble))
        nested[{deviation.from, deviation.to}].push_back(deviation);
    }
    std::vector<uint32_t> near;
    for (uint32_t i = 0; !nested.empty() && i < fragments_.size(); ++i) {
      if (fragments_[i].from < to && fragments_[i].to > from) near.push_back(i);
    }
    for (const auto& [ends, own] : nested)
      add_nested({ends.first, ends.second}, own, deviations, near, records);
    std::ranges::stable_sort(records, {}, &Record::position);
    return records;
  }

  void add_nested(Bubble bubble, std::span<const Deviation> own, std::span<const Deviation> all,
                  std::span<const uint32_t> near, std::vector<Record>& records) {
    Calls calls = gather(own, bubble);
    if (bubble.sequences.size() == 1) return;
    std::vector<uint32_t> cover(table_.width());
    for (const uint32_t number : near) {
      const Fragment& fragment = fragments_[number];
      if (!fragment.spans(bubble)) continue;
      ++cover[fragment.column];
      const auto next =
          std::ranges::upper_bound(all, std::pair(number, bubble.from), {},
                                   [](const Deviation& d) { return std::pair(d.fragment, d.to); });
      if (next != all.end() && next->fragment == number && next->from < bubble.to &&
          !std::ranges::binary_search(own, number, {}, &Deviation::fragment)) {
        calls.emplace_back(fragment.column, kElsewhere);
      }
    }
    records.push_back(record_of(bubble, calls, cover, uncovered(cover)));
    records.back().text.info += ";LV=1";
    ++report_.nested_records;
  }

  Record record_of(Bubble& bubble, Calls& calls, const std::vector<uint32_t>& cover,
                   const Row& missing) {
    std::vector<std::vector<uint32_t>> carriers(bubble.sequences.size() - 1);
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
    for (auto& columns : carriers)
      genotypes.alleles.emplace_back(table_.width(), std::move(columns));
    genotypes.missing = missing | Row(table_.width(), std::move(unsure));
    return text_.record_of(bubble, std::move(genotypes), table_.samples().size());
  }

  const BubbleOptions& options_;
  ReferencePaths reference_;
  BubbleText text_;
  HaplotypeTable table_;
  std::vector<Fragment> fragments_;
  std::vector<Deviation> deviations_;
  std::vector<Step> steps_;
  std::vector<uint32_t> starting_;            ///< Fragments still to come, the next one last.
  std::multimap<uint32_t, uint32_t> ending_;  ///< The last place and the column of those under way.
  std::vector<uint32_t> cover_;
  Row absent_, uncovered_;
  BubbleReport report_;
};

BubbleFinder::BubbleFinder(const Graph& graph, const PathSource& paths,
                           const BubbleOptions& options)
    : state_(std::make_unique<State>(graph, paths, options)) {}
BubbleFinder::~BubbleFinder() = default;

MatrixHeader BubbleFinder::header() const { return state_->header(); }
void BubbleFinder::run(const std::function<void(Record)>& add) { state_->run(add); }
const BubbleReport& BubbleFinder::report() const { return state_->report(); }

}  // namespace h1fmt
