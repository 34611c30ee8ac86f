#include "h1/draw/path_layout.hpp"

#include <algorithm>
#include <cmath>

#include "h1fmt/bubbles.hpp"
#include "h1fmt/dual.hpp"

namespace h1 {

using namespace h1fmt;

namespace {

/// Orders the nodes in linked rings, one for each panel, whose heads are numbered after the nodes.
class Threader {
 public:
  explicit Threader(PathLayout& layout)
      : layout_(layout),
        before_(layout.lengths.size(), kUnlinked),
        after_(before_),
        positions_(before_.size()) {}

  void add_reference(const std::string& name, uint64_t start, std::span<const Step> steps) {
    const uint32_t head = open_panel(name);
    double position = static_cast<double>(start);
    for (size_t i = 0; i < steps.size();) {
      size_t end = i;
      double bases = 0;
      for (; end < steps.size() && !is_placed(steps[end]); ++end) {
        layout_.is_placed[node_of(steps[end])] = layout_.on_reference[node_of(steps[end])] = true;
        positions_[node_of(steps[end])] = position + bases;
        bases += layout_.lengths[node_of(steps[end])];
      }
      const auto run = steps.subspan(i, end - i);
      if (i > 0 && end < steps.size() && is_variant(steps[i - 1], steps[end], bases)) {
        for (const Step step : run) positions_[node_of(step)] = positions_[node_of(steps[i - 1])];
        insert(steps[i - 1], run);
      } else {
        for (const Step step : run) {
          link(before_[head], step);
          layout_.milestones.push_back({node_of(step), static_cast<uint32_t>(heads_.size() - 1),
                                        static_cast<uint64_t>(positions_[node_of(step)])});
        }
      }
      position += bases;
      for (i = end; i < steps.size() && is_placed(steps[i]); ++i) {
        position += layout_.lengths[node_of(steps[i])];
      }
    }
  }

  void add_other(const std::string& name, std::span<const Step> steps) {
    const size_t first =
        std::ranges::find_if(steps, [&](Step step) { return is_placed(step); }) - steps.begin();
    if (first == steps.size()) {
      if (steps.empty()) return;
      link(open_panel(name), steps[0]);
      return insert(steps[0], steps);
    }
    std::vector<Step> start(steps.rend() - static_cast<ptrdiff_t>(first), steps.rend());
    std::ranges::transform(start, start.begin(), flipped);
    insert(flipped(steps[first]), start);
    insert(steps[first], steps.subspan(first));
  }

  void measure() {
    double bases = 0;
    for (size_t node = 0; node < layout_.lengths.size(); ++node) {
      if (layout_.is_placed[node]) bases += layout_.lengths[node];
    }
    // A fiftieth of the picture between two panels, and at most a tenth between all.
    const double gap =
        bases * std::min(0.02, 0.1 / std::max(1.0, static_cast<double>(heads_.size())));
    for (size_t panel = 0; panel < heads_.size(); ++panel) {
      layout_.panels[panel].begin = layout_.length += panel > 0 ? std::ceil(gap) : 0;
      for (uint32_t node = after_[heads_[panel]]; node != heads_[panel]; node = after_[node]) {
        layout_.begins[node] = layout_.length;
        layout_.length += layout_.lengths[node];
      }
      layout_.panels[panel].end = layout_.length;
    }
  }

 private:
  static constexpr uint32_t kUnlinked = UINT32_MAX;

  bool is_placed(Step step) const { return layout_.is_placed[node_of(step)] != 0; }

  /// Whether new bases between two nodes that the reference visits again are one copy's variant of
  /// a repeat. Otherwise they lead on from the repeat.
  bool is_variant(Step from, Step to, double bases) const {
    constexpr double kSlack = 1000;
    const double distance = positions_[node_of(to)] - positions_[node_of(from)];
    const double ahead = layout_.goes_left(from) ? -distance : distance;
    return !is_unlinked(to) && ahead >= 0 &&
           ahead <= layout_.lengths[node_of(from)] + 2 * bases + kSlack;
  }

  bool is_unlinked(Step step) const { return after_[node_of(step)] == kUnlinked; }

  uint32_t open_panel(const std::string& name) {
    const auto head = static_cast<uint32_t>(before_.size());
    before_.push_back(head);
    after_.push_back(head);
    heads_.push_back(head);
    layout_.panels.push_back({name});
    return head;
  }

  /// Puts a node to the right of `left`, so that the step goes right.
  void link(uint32_t left, Step step) {
    const uint32_t node = node_of(step), right = after_[left];
    before_[node] = left;
    after_[node] = right;
    after_[left] = before_[right] = node;
    layout_.is_placed[node] = true;
    layout_.is_turned[node] = is_reverse(step);
  }

  /// Puts each new node where a path that comes from `from` is heading.
  void insert(Step from, std::span<const Step> steps) {
    for (const Step step : steps) {
      if (is_unlinked(step)) {
        const bool goes_left = layout_.goes_left(from);
        link(goes_left ? before_[node_of(from)] : node_of(from), goes_left ? flipped(step) : step);
      }
      from = step;
    }
  }

  PathLayout& layout_;
  std::vector<uint32_t> before_, after_, heads_;
  /// Of the reference's first visit.
  std::vector<double> positions_;
};

}  // namespace

PathLayout::PathLayout(const Graph& graph, const PathChoice& paths)
    : begins(graph.node_count()),
      is_placed(graph.node_count()),
      is_turned(graph.node_count()),
      on_reference(graph.node_count()) {
  for (const uint64_t bases : graph.lengths) {
    lengths.push_back(bases == kUnknownLength ? 1 : static_cast<double>(bases));
  }
  Threader threader(*this);
  for (const bool takes_reference : {true, false}) {
    size_t next = 0;
    paths.source([&](const PathInfo& info, std::span<const Step> steps) {
      const size_t path = next++;
      if (paths.is_reference[path] != takes_reference) return;
      const PathName name(info);
      const std::string contig = paths.escaped_names ? unescape_name(name.contig) : name.contig;
      if (takes_reference) return threader.add_reference(contig, name.start, steps);
      if (paths.is_drawn[path]) threader.add_other(contig, steps);
    });
  }
  threader.measure();
}

bool PathLayout::runs_backwards(std::span<const Step> steps) const {
  if (steps.empty()) return false;
  // The ends decide, so that an inversion of most of a path is still one.
  if (goes_left(steps.front()) == goes_left(steps.back())) return goes_left(steps.front());
  double leftward = 0;
  for (const Step step : steps) leftward += (goes_left(step) ? 1 : -1) * lengths[node_of(step)];
  return leftward > 0;
}

}  // namespace h1
