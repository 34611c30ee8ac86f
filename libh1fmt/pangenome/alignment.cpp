// Lines paths up with the reference by the nodes that they share: spec/bubbles.md.
//
// A *landmark* is a node with one place on the reference. A path is turned to run the way that its
// landmarks do, and the longest series of them whose places ascend is its alignment. Repeats, the
// path's two ends, and a circular path that starts elsewhere each need a rule more.
#include <algorithm>
#include <array>
#include <map>
#include <unordered_map>

#include "h1fmt/bubbles.hpp"

namespace h1fmt {
namespace {

using Match = Alignment::Match;
using Matches = std::vector<Match>;

/// From this many bases on a change is structural, and is not inferred from where a path stops.
constexpr uint64_t kSmallChange = 50;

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

std::vector<Step> turned_round(std::span<const Step> steps) {
  std::vector<Step> turned(steps.size());
  std::transform(steps.rbegin(), steps.rend(), turned.begin(), flipped);
  return turned;
}

}  // namespace

/// Aligns one path to one reference path.
class ReferencePaths::Aligner {
 public:
  Aligner(const ReferencePaths& all, uint32_t reference, std::span<const Step> steps)
      : all_(all), path_(all.paths_[reference]), steps_(steps) {
    alignment_.reference = reference;
  }

  /// The landmarks that a path crosses, by reference path.
  static std::map<uint32_t, Matches> landmarks(const ReferencePaths& all,
                                               std::span<const Step> steps) {
    std::map<uint32_t, Matches> found;
    const Path* path = nullptr;
    Matches* current = nullptr;
    for (size_t i = 0; i < steps.size(); ++i) {
      const uint32_t place = all.landmarks_[node_of(steps[i])];
      if (place == kNoPlace) continue;
      if (path == nullptr || place < path->gap_before || place > path->gap_after) {
        path = &all.path_at(place);
        current = &found[path - all.paths_.data()];
        if (found.size() == 1) current->reserve(steps.size());
      }
      current->push_back({static_cast<int64_t>(i), place});
    }
    return found;
  }

  Alignment align(Matches landmarks, Pins pins) && {
    const Match first = landmarks.front(), last = landmarks.back();
    const bool ends_agree =
        is_against(first) == is_against(last) &&
        (is_against(first) ? first.place >= last.place : first.place <= last.place);
    orient(landmarks, ends_agree ? is_against(first) : is_mostly_against(landmarks));
    if (alignment_.reversed) std::swap(pins.first, pins.last);
    if (!all_.loops_.empty()) keep_copies_in_order(landmarks);
    alignment_.matches = longest_ascent(std::move(landmarks));
    add_ends(pins);
    return std::move(alignment_);
  }

  std::optional<Origin> origin(Matches landmarks) && {
    orient(landmarks, is_mostly_against(landmarks));
    const auto offset = [&](const Match& match) { return all_.offset(match.place); };
    // The longest leap back must be over half of the reference, and set more landmarks in order.
    size_t after = 0;
    uint64_t longest = bases_between(path_.gap_before, path_.gap_after) / 2;
    for (size_t i = 1; i < landmarks.size(); ++i) {
      const uint64_t from = offset(landmarks[i - 1]) + length(landmarks[i - 1].place);
      if (from <= offset(landmarks[i]) + longest) continue;
      if (landmarks[i].place >= landmarks[i - 1].place) continue;
      longest = from - offset(landmarks[i]);
      after = i;
    }
    if (after == 0) return std::nullopt;
    Matches rotated = landmarks;
    std::rotate(rotated.begin(), rotated.begin() + static_cast<ptrdiff_t>(after), rotated.end());
    if (longest_ascent(rotated).size() <= longest_ascent(landmarks).size()) return std::nullopt;

    const Match first = landmarks.front(), last = landmarks.back();
    const uint64_t gap = last.place < first.place ? bases_between(last.place, first.place) : 0;
    const uint64_t own = bases(0, first.step) + bases(last.step + 1, size());
    const bool is_closed = gap == 0 || (own > 0 && gap < own + kSmallChange);
    const Match left = landmarks[after - 1], right = landmarks[after];
    const uint64_t tail = bases_between(left.place, path_.gap_after);
    const uint64_t head = bases_between(path_.gap_before, right.place);
    if (!is_closed && tail + head >= bases(left.step + 1, right.step) + kSmallChange) {
      return std::nullopt;
    }
    const int64_t cut = cut_between(left.step, right.step, tail);
    return Origin{static_cast<uint64_t>(alignment_.reversed ? size() - cut : cut), is_closed};
  }

 private:
  /// What lies beyond the outermost landmark at one end.
  struct End {
    Matches more;   ///< From the inside out.
    Match outer;    ///< The outermost step that is kept, and the outermost place that is covered.
    int direction;  ///< -1 at the start, and 1 at the end.
  };

  int64_t size() const { return std::ssize(steps_); }
  uint64_t length(uint32_t place) const { return all_.offset(place + 1) - all_.offset(place); }
  uint64_t bases(int64_t first, int64_t end) const {
    return std::min(bases_of(all_.graph_, steps_.subspan(first, end - first)), kPositionLimit);
  }
  uint64_t bases_between(uint32_t a, uint32_t b) const {
    return all_.offset(std::max(a, b)) - all_.offset(std::min(a, b) + 1);
  }
  bool is_against(const Match& match) const { return steps_[match.step] != all_.step(match.place); }
  /// The path's outermost step, and the reference's outermost place.
  Match extreme(int direction) const {
    return direction < 0 ? Match{0, path_.gap_before + 1} : Match{size() - 1, path_.gap_after - 1};
  }

  bool is_mostly_against(const Matches& landmarks) const {
    std::array<uint64_t, 2> sums{};
    for (const Match& match : landmarks) sums[is_against(match)] += length(match.place) + 1;
    return sums[1] > sums[0];
  }

  /// Keeps the landmarks that are crossed in the path's direction.
  void orient(Matches& landmarks, bool reversed) {
    alignment_.reversed = reversed;
    std::erase_if(landmarks, [&](const Match& match) { return is_against(match) != reversed; });
    if (!reversed) return;
    steps_ = turned_ = turned_round(steps_);
    std::ranges::reverse(landmarks);
    for (Match& match : landmarks) match.step = size() - 1 - match.step;
  }

  /// The step after `left` at which the circle starts again, `tail` bases on in the reference.
  int64_t cut_between(int64_t left, int64_t right, uint64_t tail) const {
    for (int64_t step = left + 1; step <= right; ++step) {
      if (steps_[step - 1] == all_.step(path_.gap_after - 1)) return step;
      if (steps_[step] == all_.step(path_.gap_before + 1)) return step;
    }
    int64_t step = left + 1;
    for (uint64_t done = 0; step < right && done < tail; ++step) done += bases(step, step + 1);
    return step;
  }

  /// An allele that the reference has in one copy of a repeat is a landmark. Were it matched in
  /// another copy, a path with as many copies would seem to lose one and gain one. The repeated
  /// steps are then matched in its place, each nth visit with the nth.
  void keep_copies_in_order(Matches& landmarks) const {
    const auto is_in_loop = [&](const Match& match) { return all_.loops_[match.place] != kGap; };
    if (std::ranges::none_of(landmarks, is_in_loop)) return;
    std::unordered_map<uint32_t, std::vector<int64_t>> own_visits;
    for (int64_t step = 0; step < size(); ++step) {
      const uint32_t node = node_of(steps_[step]);
      if (all_.landmarks_[node] == kNoPlace && all_.is_shared(steps_[step])) {
        own_visits[node].push_back(step);
      }
    }
    std::map<int64_t, int64_t> shifted;  // The first and last step of each such loop.
    std::erase_if(landmarks, [&](const Match& match) {
      if (!is_in_loop(match)) return false;
      const uint32_t node = node_of(all_.loops_[match.place]);
      const auto& own = own_visits[node];
      const auto places = all_.visits(node, path_);
      if (own.size() != places.size() || is_against({own[0], places[0]}) ||
          std::ranges::lower_bound(own, match.step) - own.begin() ==
              std::ranges::lower_bound(places, match.place) - places.begin()) {
        return false;
      }
      shifted[own.front()] = own.back();
      return true;
    });
    int64_t step = 0;
    for (const auto& [first, last] : shifted) {
      for (step = std::max(step, first); step <= last; ++step) {
        const auto own = own_visits.extract(node_of(steps_[step]));
        const auto places = all_.visits(node_of(steps_[step]), path_);
        if (!own || own.mapped().size() != places.size()) continue;
        for (size_t i = 0; i < places.size(); ++i) {
          const Match match{own.mapped()[i], places[i]};
          if (!is_against(match)) landmarks.push_back(match);
        }
      }
    }
    if (!shifted.empty()) std::ranges::sort(landmarks, {}, &Match::step);
  }

  /// Goes on from a match to the outermost shared step.
  End follow(Match match, int direction) const {
    End end{{}, match, direction};
    const auto exists = [&](int64_t step) { return step >= 0 && step < size(); };
    while (exists(match.step + direction) &&
           steps_[match.step + direction] == all_.step(match.place + direction)) {
      end.more.push_back(match = {match.step + direction, match.place + direction});
    }
    end.outer = match;
    // A node's nth visit from here on stands for the reference's nth, or for the last that it has.
    std::unordered_map<uint32_t, size_t> seen;
    for (int64_t step = match.step + direction; exists(step); step += direction) {
      const auto places = all_.visits(node_of(steps_[step]), path_);
      if (places.empty()) continue;
      end.outer.step = step;
      const size_t earlier = seen[node_of(steps_[step])]++;
      if (direction > 0 && places.back() > match.place) {
        const size_t next = std::ranges::upper_bound(places, match.place) - places.begin();
        end.outer.place =
            std::max(end.outer.place, places[std::min(next + earlier, places.size() - 1)]);
      } else if (direction < 0 && places.front() < match.place) {
        const size_t next = std::ranges::lower_bound(places, match.place) - places.begin() - 1;
        end.outer.place = std::min(end.outer.place, places[next - std::min(earlier, next)]);
      }
    }
    return end;
  }

  /// Whether the path has steps beyond the end, and all are off the reference.
  bool overhangs(const End& end) const {
    const auto rest =
        end.direction < 0 ? steps_.first(end.outer.step) : steps_.subspan(end.outer.step + 1);
    return !rest.empty() &&
           std::ranges::none_of(rest, [&](Step step) { return all_.is_shared(step); });
  }

  /// Whether the path's end stands for what is left of the reference, of which there is some.
  bool replaces_rest(const End& end) const {
    const Match last = extreme(end.direction);
    const Step step = steps_[last.step];
    const uint64_t rest = bases_between(end.outer.place, last.place + end.direction);
    if (step == all_.step(last.place)) {
      // It stops on the reference's own last step, and so lacks copies of a repeat.
      uint64_t unique = 0;
      for (uint32_t place = last.place; place != end.outer.place; place -= end.direction) {
        if (all_.landmarks_[node_of(all_.step(place))] == place) unique += length(place);
      }
      return 2 * unique < rest;
    }
    if (!overhangs(end) || all_.rejoins_[end.direction < 0 ? flipped(step) : step]) return false;
    const uint64_t own =
        end.direction < 0 ? bases(0, end.outer.step) : bases(end.outer.step + 1, size());
    return end.outer.place + end.direction == last.place || rest < std::min(2 * own, kSmallChange);
  }

  void add_ends(Pins pins) {
    Matches& matches = alignment_.matches;
    const auto end_from = [&](Match match, int direction, bool is_pinned) {
      if (is_pinned) return End{{}, extreme(direction), direction};
      End end = follow(match, direction);
      const Match last = extreme(direction);
      if (end.outer.place != last.place && replaces_rest(end)) end.outer = last;
      return end;
    };
    std::array ends = {end_from(matches.front(), -1, pins.first),
                       end_from(matches.back(), 1, pins.last)};
    const auto reaches = [&](const End& end) {
      return end.outer.place == extreme(end.direction).place;
    };
    for (End& end : ends) {
      if (reaches(end) && overhangs(end)) {
        alignment_.sticks_out = true;
        if (std::ranges::all_of(ends, reaches)) end.outer = extreme(end.direction);
      }
      const Match inner = !end.more.empty()   ? end.more.back()
                          : end.direction < 0 ? matches.front()
                                              : matches.back();
      if (end.outer.step != inner.step || end.outer.place != inner.place) {
        end.more.push_back({end.outer.step + end.direction, end.outer.place + end.direction});
      }
    }
    matches.insert(matches.begin(), ends[0].more.rbegin(), ends[0].more.rend());
    matches.insert(matches.end(), ends[1].more.begin(), ends[1].more.end());
    alignment_.first = ends[0].outer.step;
    alignment_.last = ends[1].outer.step;
  }

  const ReferencePaths& all_;
  const Path& path_;
  std::span<const Step> steps_;  ///< In the reference's direction, once that is known.
  std::vector<Step> turned_;
  Alignment alignment_;
};

std::vector<Alignment> ReferencePaths::align(std::span<const Step> steps, Pins pins) const {
  auto landmarks = Aligner::landmarks(*this, steps);
  // A path of repeats alone can still be placed, if it starts where a reference path does.
  for (uint32_t i = 0; landmarks.empty() && !steps.empty() && i < paths_.size(); ++i) {
    const uint32_t place = paths_[i].gap_before + 1;
    if (steps.front() == steps_[place]) {
      landmarks[i] = {{0, place}};
    } else if (flipped(steps.back()) == steps_[place]) {
      landmarks[i] = {{std::ssize(steps) - 1, place}};
    }
  }
  // A pin holds on the reference path that the path is on at that end.
  int64_t first = INT64_MAX, last = 0;
  for (const auto& [reference, found] : landmarks) {
    first = std::min(first, found.front().step);
    last = std::max(last, found.back().step);
  }
  std::vector<Alignment> alignments;
  alignments.reserve(landmarks.size());
  for (auto& [reference, found] : landmarks) {
    const Pins own{pins.first && found.front().step == first,
                   pins.last && found.back().step == last};
    alignments.push_back(Aligner(*this, reference, steps).align(std::move(found), own));
  }
  return alignments;
}

bool ReferencePaths::align_arcs(std::span<const Step> steps, Pins pins,
                                const ArcVisitor& visit) const {
  const auto show = [&](std::span<const Step> arc, uint64_t first, Pins own) {
    visit(arc, first, align(arc, own));
  };
  const auto found = pins.first || pins.last ? std::nullopt : origin(steps);
  if (!found) {
    show(steps, 0, pins);
  } else if (found->is_closed) {
    std::vector<Step> rotated(steps.size());
    std::ranges::rotate_copy(steps, steps.begin() + static_cast<ptrdiff_t>(found->step),
                             rotated.begin());
    show(rotated, found->step, {true, true});
  } else {
    show(steps.first(found->step), 0, {false, true});
    show(steps.subspan(found->step), found->step, {true, false});
  }
  return found.has_value();
}

std::optional<ReferencePaths::Origin> ReferencePaths::origin(std::span<const Step> steps) const {
  const auto is_landmark = [&](Step step) { return landmarks_[node_of(step)] != kNoPlace; };
  const auto first = std::ranges::find_if(steps, is_landmark);
  if (first == steps.end()) return std::nullopt;
  Step start = *first, stop = *std::find_if(steps.rbegin(), steps.rend(), is_landmark);
  const auto place = [&](Step step) { return landmarks_[node_of(step)]; };
  if (place(start) > place(stop)) {
    std::swap(start, stop);
    start = flipped(start);
    stop = flipped(stop);
  }
  const Path& path = path_at(place(start));
  if (place(stop) > path.gap_after) return std::nullopt;
  // Most paths plainly run from one half of the reference to the other.
  if (start == step(place(start)) && stop == step(place(stop)) &&
      2 * (offset(place(stop)) - offset(place(start))) > offset(path.gap_after) - path.name.start) {
    return std::nullopt;
  }
  const auto reference = static_cast<uint32_t>(&path - paths_.data());
  return Aligner(*this, reference, steps)
      .origin(std::move(Aligner::landmarks(*this, steps)[reference]));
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
