#include "pangenome/bubbles/aligned_window.hpp"

#include <algorithm>

namespace h1fmt {
namespace {

using Border = PathRun::Border;

bool is_open(const PathRun& run) {
  return run.enters != Border::kNone || run.leaves != Border::kNone;
}

std::vector<bool> reference_runs(std::span<const PathRun> runs, const BubbleOptions& options) {
  std::vector<bool> chosen;
  chosen.reserve(runs.size());
  for (const PathRun& run : runs) chosen.push_back(options.is_reference[run.path]);
  return chosen;
}

}  // namespace

AlignedWindow::AlignedWindow(const Graph& graph, std::span<const PathRun> runs,
                             const PathSource& steps, const BubbleOptions& options)
    : options_(options),
      runs_(runs.begin(), runs.end()),
      reference_(graph, steps, reference_runs(runs, options)),
      deviations_(reference_) {
  for (const ReferencePaths::Path& path : reference_.paths()) {
    axis_numbers_[runs[path.number].path] = axes_.size();
    axes_.push_back({path, runs[path.number]});
  }
}

ReferencePaths::Pins AlignedWindow::pins_of(const PathRun& run) const {
  return {options_.whole_paths || run.enters != Border::kNone,
          options_.whole_paths || run.leaves != Border::kNone};
}

uint8_t AlignedWindow::add(const PathRun& run, std::span<const Step> steps, uint32_t column) {
  uint8_t flags = 0;
  const auto add_arc = [&](std::span<const Step> arc, uint64_t,
                           const std::vector<Alignment>& alignments) {
    for (const Alignment& alignment : alignments) {
      Axis& axis = axes_[alignment.reference];
      axis.fragments.push_back(deviations_.fragments().size());
      deviations_.add(alignment, arc, column);
      // Whether the path reaches the reference's other end cannot be seen here.
      axis.is_doubtful |= alignment.sticks_out && is_open(axis.run) && alignment.first == 0 &&
                          alignment.last + 1 == std::ssize(arc);
      if (options_.sites_only) continue;
      const Alignment::Match first = alignment.matches.front(), last = alignment.matches.back();
      axis.covered.emplace_back(column, first.place + (first.step < alignment.first),
                                last.place - (last.step > alignment.last));
    }
    if (is_open(run)) check_borders(run, alignments);
    if (!alignments.empty()) {
      flags |= flags_of(alignments, std::ssize(arc));
    } else if (!is_open(run)) {
      flags |= kUnaligned;
    }
  };
  if (reference_.align_arcs(steps, pins_of(run), add_arc)) flags |= kRotated;
  return flags;
}

uint8_t AlignedWindow::flags_of(const std::vector<Alignment>& alignments, int64_t steps) const {
  // Each as its first step, its number of steps negated, and its reference.
  std::vector<std::tuple<int64_t, int64_t, uint32_t>> pieces;
  pieces.reserve(alignments.size());
  for (const Alignment& own : alignments) {
    pieces.emplace_back(own.reversed ? steps - 1 - own.last : own.first, own.first - own.last - 1,
                        own.reference);
  }
  std::ranges::sort(pieces);
  const auto contig = [&](uint32_t i) -> auto& { return reference_.paths()[i].name.contig; };
  uint8_t flags = 0;
  int64_t done = 0;
  for (const auto& [first, minus_count, reference] : pieces) {
    if (first - minus_count <= done) continue;
    if (first > done) flags |= kClipped;
    if (contig(reference) != contig(std::get<2>(pieces[0]))) flags |= kChimeric;
    done = first - minus_count;
  }
  return done < steps ? flags | kClipped : flags;
}

/// A path that crosses a border must follow the reference path that does, and in the direction that
/// the crossing implies.
void AlignedWindow::check_borders(const PathRun& run, const std::vector<Alignment>& alignments) {
  const auto meet = [](Border a, Border b) { return a == b && a != Border::kNone; };
  for (uint32_t number = 0; number < axes_.size(); ++number) {
    Axis& axis = axes_[number];
    const bool along = meet(run.enters, axis.run.enters) || meet(run.leaves, axis.run.leaves);
    const bool against = meet(run.enters, axis.run.leaves) || meet(run.leaves, axis.run.enters);
    if (!along && !against) continue;
    const auto own = std::ranges::find(alignments, number, &Alignment::reference);
    if (own == alignments.end() || own->reversed != against) {
      axis.is_doubtful = true;
      continue;
    }
    // It may have been pinned to another reference path, whose landmark it meets first.
    const bool crosses_start = meet(axis.run.enters, against ? run.leaves : run.enters);
    const bool crosses_end = meet(axis.run.leaves, against ? run.enters : run.leaves);
    axis.is_doubtful |= (crosses_start && own->matches.front().place > axis.path.gap_before + 1) ||
                        (crosses_end && own->matches.back().place + 1 < axis.path.gap_after);
  }
}

const AlignedWindow::Axis* AlignedWindow::axis(uint32_t path) const {
  const auto found = axis_numbers_.find(path);
  return found == axis_numbers_.end() ? nullptr : &axes_[found->second];
}

std::span<const Flanks> AlignedWindow::bubbles(const Axis& axis) const {
  const std::vector<Flanks>& all = deviations_.bubbles();
  return {std::ranges::lower_bound(all, axis.path.gap_before, {}, &Flanks::from),
          std::ranges::lower_bound(all, axis.path.gap_after, {}, &Flanks::from)};
}

AlignedWindow::Stretch AlignedWindow::settled(uint32_t path) const {
  constexpr Stretch kNothing{1, 0};
  const Axis* own = axis(path);
  if (own == nullptr || own->is_doubtful) return kNothing;
  const uint32_t start = own->path.gap_before, end = own->path.gap_after;
  const auto all = bubbles(*own);
  // A bubble at a border goes on beyond it, and its record may be padded with its flank.
  Stretch stretch;
  if (own->run.enters != Border::kNone) {
    const bool is_cut = !all.empty() && all.front().from == start;
    if (is_cut && all.front().to == end) return kNothing;
    stretch.first = reference_.offset(is_cut ? all.front().to : start) + 2;
  }
  if (own->run.leaves != Border::kNone) {
    const bool is_cut = !all.empty() && all.back().to == end;
    const uint64_t flank_end = reference_.offset(is_cut ? all.back().from + 1 : end);
    if (flank_end == reference_.offset(start)) return kNothing;
    stretch.last = flank_end - 1;
  }
  return stretch;
}

Flanks AlignedWindow::places_of(const Axis& axis, Stretch stretch) const {
  const ReferencePaths::Path& path = axis.path;
  // The first place after the path's leading gap that starts at `base` or later.
  const auto place_from = [&](uint64_t base) {
    uint32_t low = path.gap_before + 1, high = path.gap_after + 1;
    while (low < high) {
      const uint32_t middle = low + (high - low) / 2;
      reference_.offset(middle) < base ? low = middle + 1 : high = middle;
    }
    return low;
  };
  return {std::max(place_from(stretch.first) - 1, path.gap_before + 1),
          std::min(place_from(stretch.last), path.gap_after) - 1};
}

Flanks AlignedWindow::widened(const Axis& axis, Flanks places) const {
  // Segments that stand for one segment are known for alleles even without a flank.
  const auto needs_flanks = [&](Flanks bubble) {
    if (bubble.to - bubble.from > 2) return true;
    const Ways ways = deviations_.ways(bubble, deviations_.takings(bubble));
    return std::any_of(ways.walks.begin() + 1, ways.walks.end(), [&](const auto& walk) {
      return walk.size() != 3 || node_of(walk[1]) == node_of(ways.walks[0][1]);
    });
  };
  const auto all = bubbles(axis);
  const auto left = std::ranges::upper_bound(all, places.from, {}, &Flanks::to);
  const auto right = std::ranges::upper_bound(all, places.to, {}, &Flanks::to);
  const bool is_one_allele = places.from == places.to;
  if (left != all.end() && left->from < places.from && (is_one_allele || needs_flanks(*left))) {
    places.from = left->from;
  }
  if (right != all.end() && right->from < places.to && (is_one_allele || needs_flanks(*right))) {
    places.to = right->to;
  }
  return {std::max(places.from, axis.path.gap_before + 1),
          std::min(places.to, axis.path.gap_after - 1)};
}

void AlignedWindow::cut(std::span<const std::pair<uint32_t, Stretch>> stretches, bool whole_bubbles,
                        const PathSource& steps, std::vector<WindowBubbles::Cut>& cuts) const {
  std::vector<std::vector<Flanks>> wanted(axes_.size());
  for (const auto& [path, stretch] : stretches) {
    const Axis* own = axis(path);
    if (own == nullptr) continue;
    Flanks places = places_of(*own, stretch);
    if (places.from > places.to) continue;
    if (whole_bubbles) places = widened(*own, places);
    wanted[own - axes_.data()].push_back(places);
  }
  size_t next = 0;
  steps([&](const PathInfo&, std::span<const Step> all) {
    const PathRun& run = runs_[next++];
    const auto add = [&](uint64_t first, uint64_t end) {
      if (first < end) cuts.push_back({run.path, run.first_step + first, run.first_step + end});
    };
    if (const Axis* own = axis(run.path)) {
      for (const auto [from, to] : wanted[own - axes_.data()]) {
        add(from - own->path.gap_before - 1, to - own->path.gap_before);
      }
      return;
    }
    const auto cut_arc = [&](std::span<const Step> arc, uint64_t start,
                             const std::vector<Alignment>& alignments) {
      for (const Alignment& alignment : alignments) {
        const Axis& own = axes_[alignment.reference];
        for (const auto [from, to] : wanted[alignment.reference]) {
          // What lies beyond an end of the reference goes with that end.
          const bool has_start = from == own.path.gap_before + 1 && own.run.enters == Border::kNone;
          const bool has_end = to + 1 == own.path.gap_after && own.run.leaves == Border::kNone;
          const auto [first, end] =
              ReferencePaths::piece(alignment, arc.size(), from - has_start, to + has_end);
          const uint64_t size = all.size();
          add(std::min(start + first, size), std::min(start + end, size));
          add(std::max(start + first, size) - size, std::max(start + end, size) - size);
        }
      }
    };
    reference_.align_arcs(all, pins_of(run), cut_arc);
  });
}

}  // namespace h1fmt
