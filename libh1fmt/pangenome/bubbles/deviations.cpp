#include "pangenome/bubbles/deviations.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "paths/sections.hpp"

namespace h1fmt {

Deviations::Deviations(const ReferencePaths& reference)
    : reference_(reference), starting_at_(reference.places(), kNone) {}

void Deviations::add(const Alignment& alignment, std::span<const Step> steps, uint32_t column) {
  const auto& matches = alignment.matches;
  // A path that reaches an end of the reference is called in a bubble at that end.
  const ReferencePaths::Path& path = reference_.paths()[alignment.reference];
  const Alignment::Match first = matches.front(), last = matches.back();
  const bool has_start = first.place == path.gap_before + 1 && first.step == alignment.first;
  const bool has_end = last.place + 1 == path.gap_after && last.step == alignment.last;
  fragments_.push_back({first.place - has_start, last.place + has_end, column});

  std::vector<uint32_t>& taken = taken_.emplace_back();
  std::vector<Step> turned;
  for (size_t i = 1; i < matches.size(); ++i) {
    const Alignment::Match left = matches[i - 1], right = matches[i];
    const size_t count = right.step - left.step - 1;
    if (count == 0 && right.place == left.place + 1) continue;
    auto own = steps.subspan(alignment.reversed ? steps.size() - right.step : left.step + 1, count);
    if (alignment.reversed) {
      turned.resize(count);
      std::transform(own.rbegin(), own.rend(), turned.begin(), flipped);
      own = turned;
    }
    taken.push_back(find_or_add({left.place, right.place}, own));
  }
  taken.shrink_to_fit();
}

uint32_t Deviations::find_or_add(Flanks flanks, std::span<const Step> steps) {
  uint32_t& head = starting_at_[flanks.from];
  for (uint32_t known = head; known != kNone; known = all_[known].next) {
    if (all_[known].flanks.to == flanks.to && std::ranges::equal(steps_of(all_[known]), steps)) {
      return known;
    }
  }
  all_.push_back({flanks, head, static_cast<uint32_t>(steps.size()), steps_.size()});
  steps_.insert(steps_.end(), steps.begin(), steps.end());
  return head = within_limit(all_.size() - 1, kNone - 1, "deviations from the reference");
}

void Deviations::finish() {
  first_taker_.resize(all_.size() + 1);
  for (const auto& taken : taken_) {
    for (const uint32_t deviation : taken) ++first_taker_[deviation];
  }
  std::partial_sum(first_taker_.begin(), first_taker_.end(), first_taker_.begin());
  takers_.resize(first_taker_.back());
  for (; !taken_.empty(); taken_.pop_back()) {
    const auto fragment = static_cast<uint32_t>(taken_.size() - 1);
    for (const uint32_t deviation : taken_.back()) takers_[--first_taker_[deviation]] = fragment;
  }
  find_bubbles();
}

bool Deviations::needs_padding(uint32_t from) const {
  for (uint32_t i = starting_at_[from]; i != kNone; i = all_[i].next) {
    if (all_[i].steps == 0 || all_[i].flanks.to == from + 1) return true;
  }
  return false;
}

void Deviations::find_bubbles() {
  // A bubble at the start is padded with the base after it, which the next may not take as well.
  const auto shares_padding = [&](Flanks last, uint32_t place) {
    return last.to == place && reference_.step(last.from) == ReferencePaths::kGap &&
           reference_.offset(place + 1) - reference_.offset(place) == 1 &&
           needs_padding(last.from) && needs_padding(place);
  };
  for (uint32_t place = 0; place < reference_.places(); ++place) {
    if (starting_at_[place] == kNone) continue;
    if (bubbles_.empty() ||
        (bubbles_.back().to <= place && !shares_padding(bubbles_.back(), place))) {
      bubbles_.push_back({place, place});
    }
    for (uint32_t i = starting_at_[place]; i != kNone; i = all_[i].next) {
      bubbles_.back().to = std::max(bubbles_.back().to, all_[i].flanks.to);
    }
  }
}

std::vector<Taking> Deviations::takings(Flanks bubble) const {
  std::vector<Taking> found;
  for (uint32_t place = bubble.from; place < bubble.to; ++place) {
    for (uint32_t i = starting_at_[place]; i != kNone; i = all_[i].next) {
      if (found.empty()) found.reserve(first_taker_[i + 1] - first_taker_[i]);
      for (uint64_t at = first_taker_[i]; at < first_taker_[i + 1]; ++at) {
        found.push_back({takers_[at], i});
      }
    }
  }
  if (!std::ranges::is_sorted(found, {}, &Taking::fragment)) {
    std::ranges::stable_sort(found, {}, &Taking::fragment);
  }
  return found;
}

std::vector<Step> Deviations::walk(Flanks flanks, std::span<const Taking> own) const {
  std::vector<Step> steps;
  steps.reserve(flanks.to - flanks.from + 2);
  uint32_t next = flanks.from;
  for (const Taking taking : own) {
    const Deviation& deviation = all_[taking.deviation];
    while (next <= deviation.flanks.from) steps.push_back(reference_.step(next++));
    steps.insert(steps.end(), steps_of(deviation).begin(), steps_of(deviation).end());
    next = deviation.flanks.to;
  }
  while (next <= flanks.to) steps.push_back(reference_.step(next++));
  return steps;
}

Ways Deviations::ways(Flanks flanks, std::span<const Taking> takings) const {
  using Own = std::span<const Taking>;
  const auto is_before = [](Own a, Own b) {
    return std::ranges::lexicographical_compare(a, b, {}, &Taking::deviation, &Taking::deviation);
  };
  std::map<Own, uint32_t, decltype(is_before)> known(is_before);
  Ways ways;
  ways.walks.push_back(walk(flanks, {}));
  ways.takers.reserve(takings.size());
  for (auto first = takings.begin(), end = first; first != takings.end(); first = end) {
    while (end != takings.end() && end->fragment == first->fragment) ++end;
    const auto [entry, is_new] = known.try_emplace({first, end}, ways.walks.size());
    if (is_new) ways.walks.push_back(walk(flanks, {first, end}));
    ways.takers.push_back({first->fragment, entry->second});
  }
  return ways;
}

}  // namespace h1fmt
