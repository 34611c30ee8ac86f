// Lines paths up with the reference by the nodes that they share.
#include <algorithm>
#include <array>
#include <map>
#include <numeric>

#include "h1fmt/bubbles.hpp"
#include "paths/sections.hpp"

namespace h1fmt {
namespace {

using Match = Alignment::Match;

/// Takes `:START-END`, or vg's `[START]` or `[START-END]`, off a name.
uint64_t take_start(std::string_view& name) {
  const bool bracketed = name.ends_with(']');
  const size_t mark = name.rfind(bracketed ? '[' : ':');
  if (mark == name.npos || mark == 0) return 0;
  const auto ends = split(name.substr(mark + 1, name.size() - mark - 1 - bracketed), '-');
  const auto start = plain_number(ends.front());
  if (!start || !plain_number(ends.back()) || ends.size() > 2 || (ends.size() < 2 && !bracketed)) {
    return 0;
  }
  name = name.substr(0, mark);
  return *start;
}

/// A longest subsequence whose places ascend.
std::vector<Match> longest_ascent(std::vector<Match> matches) {
  if (std::ranges::adjacent_find(matches, std::greater_equal(), &Match::place) == matches.end()) {
    return matches;
  }
  std::vector<uint32_t> ends, before(matches.size());
  const auto place = [&](uint32_t i) { return matches[i].place; };
  for (uint32_t i = 0; i < matches.size(); ++i) {
    const auto slot = std::ranges::lower_bound(ends, place(i), {}, place);
    if (slot != ends.begin()) before[i] = slot[-1];
    if (slot == ends.end()) {
      ends.push_back(i);
    } else if (place(*slot) > place(i)) {
      *slot = i;
    }
  }
  std::vector<Match> chain(ends.size());
  for (uint32_t i = ends.back(), left = chain.size(); left-- > 0; i = before[i])
    chain[left] = matches[i];
  return chain;
}

}  // namespace

PathName::PathName(const PathInfo& info)
    : sample(info.sample), haplotype(info.haplotype), contig(info.name) {
  if (info.is_walk) {
    start = plain_number(info.start).value_or(0);
    stem = sample + '#' + haplotype + '#' + contig;
    return;
  }
  std::string_view name = info.name;
  start = take_start(name);
  stem = name;
  const size_t first = name.find('#'), second = name.find('#', first + 1);
  sample = name.substr(0, first);
  haplotype = second == name.npos ? "0" : name.substr(first + 1, second - first - 1);
  contig = name.substr((second == name.npos ? first : second) + 1);
  if (sample.empty() || contig.empty()) sample = contig = name;
}

ReferencePaths::ReferencePaths(const Graph& graph, const PathSource& source,
                               const std::vector<bool>& chosen)
    : graph_(graph), first_visit_(graph.node_count() + 1) {
  std::map<uint32_t, std::vector<Step>> walks;
  std::map<std::string, size_t> contig_order;
  uint32_t number = 0;
  source([&](const PathInfo& info, std::span<const Step> steps) {
    if (!chosen[number++]) return;
    paths_.push_back({number - 1, PathName(info)});
    contig_order.try_emplace(paths_.back().name.contig, contig_order.size());
    walks[number - 1].assign(steps.begin(), steps.end());
  });
  std::ranges::stable_sort(paths_, {}, [&](const Path& path) {
    return std::pair(contig_order[path.name.contig], path.name.start);
  });
  for (Path& path : paths_) {
    uint64_t offset = path.name.start;
    const auto add = [&](Step step) {
      steps_.push_back(step);
      offsets_.push_back(offset);
      return within_limit(steps_.size() - 1, Limits().nodes, "steps in the reference");
    };
    path.gap_before = add(kGap);
    for (const Step step : walks[path.number]) {
      const uint64_t length = graph.lengths[node_of(step)];
      if (length >= kPositionLimit - 1 - offset) {
        invalid("segment '" + std::string(graph.names[node_of(step)]) +
                "' of the reference has no sequence and no usable length");
      }
      add(step);
      offset += length;
      ++first_visit_[node_of(step)];
    }
    path.gap_after = add(kGap);
  }
  std::partial_sum(first_visit_.begin(), first_visit_.end(), first_visit_.begin());
  visits_.resize(first_visit_.back());
  for (uint32_t place = places(); place-- > 0;) {
    if (steps_[place] != kGap) visits_[--first_visit_[node_of(steps_[place])]] = place;
  }
}

const ReferencePaths::Path& ReferencePaths::path_at(uint32_t place) const {
  return *std::ranges::lower_bound(paths_, place, {}, &Path::gap_after);
}

std::span<const uint32_t> ReferencePaths::visits(uint32_t node, const Path& path) const {
  const uint32_t *begin = visits_.data() + first_visit_[node],
                 *end = visits_.data() + first_visit_[node + 1];
  return {std::lower_bound(begin, end, path.gap_before),
          std::lower_bound(begin, end, path.gap_after)};
}

std::vector<Alignment> ReferencePaths::align(std::span<const Step> steps) const {
  std::map<uint32_t, Matches> landmarks;
  const Path* path = nullptr;
  Matches* current = nullptr;
  for (size_t i = 0; i < steps.size(); ++i) {
    const uint32_t node = node_of(steps[i]);
    if (first_visit_[node + 1] != first_visit_[node] + 1) continue;
    const uint32_t place = visits_[first_visit_[node]];
    if (path == nullptr || place < path->gap_before || place > path->gap_after) {
      path = &path_at(place);
      current = &landmarks[path - paths_.data()];
    }
    current->push_back({static_cast<int64_t>(i), place});
  }
  std::vector<Alignment> alignments;
  alignments.reserve(landmarks.size());
  for (auto& [reference, found] : landmarks) {
    alignments.push_back(align_to(reference, steps, std::move(found)));
  }
  return alignments;
}

Alignment ReferencePaths::align_to(uint32_t reference, std::span<const Step> steps,
                                   Matches landmarks) const {
  const auto is_against = [&](const Match& match) {
    return steps[match.step] != steps_[match.place];
  };
  Alignment alignment{reference, is_against(landmarks.front())};
  if (is_against(landmarks.back()) != alignment.reversed) {
    std::array<uint64_t, 2> bases{};
    for (const Match& match : landmarks) {
      bases[is_against(match)] += graph_.lengths[node_of(steps[match.step])];
    }
    alignment.reversed = bases[1] > bases[0];
  }
  std::erase_if(landmarks,
                [&](const Match& match) { return is_against(match) != alignment.reversed; });
  std::vector<Step> turned;
  if (alignment.reversed) {
    turned.resize(steps.size());
    std::transform(steps.rbegin(), steps.rend(), turned.begin(), flipped);
    steps = turned;
    std::ranges::reverse(landmarks);
    for (Match& match : landmarks) match.step = steps.size() - 1 - match.step;
  }
  alignment.matches = longest_ascent(std::move(landmarks));
  add_ends(alignment, steps);
  return alignment;
}

void ReferencePaths::add_ends(Alignment& alignment, std::span<const Step> steps) const {
  const Path& path = paths_[alignment.reference];
  // Gives the matches beyond `match`, and the outermost shared step.
  const auto extend = [&](Match match, int direction) {
    Matches more;
    const auto exists = [&](int64_t step) { return step >= 0 && step < std::ssize(steps); };
    while (exists(match.step + direction) &&
           steps[match.step + direction] == steps_[match.place + direction]) {
      more.push_back(match = {match.step + direction, match.place + direction});
    }
    Match outer = match;
    for (int64_t step = match.step + direction; exists(step); step += direction) {
      const auto places = visits(node_of(steps[step]), path);
      if (places.empty()) continue;
      outer.step = step;
      // The step stands for its nearest visit beyond the matches, if it has one.
      if (direction > 0 && places.back() > match.place) {
        outer.place = std::max(outer.place, *std::ranges::upper_bound(places, match.place));
      } else if (direction < 0 && places.front() < match.place) {
        outer.place = std::min(outer.place, std::ranges::lower_bound(places, match.place)[-1]);
      }
    }
    if (outer.step != match.step) more.push_back({outer.step + direction, outer.place + direction});
    return std::pair(more, outer.step);
  };
  Matches& matches = alignment.matches;
  const auto [before, first] = extend(matches.front(), -1);
  const auto [after, last] = extend(matches.back(), 1);
  matches.insert(matches.begin(), before.rbegin(), before.rend());
  matches.insert(matches.end(), after.begin(), after.end());
  alignment.first = first;
  alignment.last = last;
}

ReferencePaths::Piece ReferencePaths::piece(const Alignment& alignment, uint64_t length,
                                            uint32_t from, uint32_t to) {
  const Matches& matches = alignment.matches;
  const auto left = std::ranges::lower_bound(matches, from, {}, &Match::place);
  const auto right = std::ranges::upper_bound(matches, to, {}, &Match::place);
  if (left == matches.end() || right == matches.begin()) return {0, 0};
  // A deviation that the region's end falls into is kept whole.
  int64_t first = left->place > from && left != matches.begin() ? left[-1].step + 1 : left->step;
  int64_t end = right[-1].place < to && right != matches.end() ? right->step : right[-1].step + 1;
  first = std::max(first, alignment.first);
  end = std::min(end, alignment.last + 1);
  if (first >= end) return {0, 0};
  if (alignment.reversed) return {length - end, length - first};
  return {static_cast<uint64_t>(first), static_cast<uint64_t>(end)};
}

}  // namespace h1fmt
