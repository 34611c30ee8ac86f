// Lays the reference paths end to end, and notes where they visit each node.
#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "h1fmt/bubbles.hpp"
#include "paths/sections.hpp"

namespace h1fmt {

uint64_t bases_of(const Graph& graph, std::span<const Step> steps) {
  uint64_t bases = 0;
  for (const Step step : steps) {
    const uint64_t length = graph.lengths[node_of(step)];
    if (length >= kUnknownLength - bases) return kUnknownLength;
    bases += length;
  }
  return bases;
}

ReferencePaths::ReferencePaths(const Graph& graph, const PathSource& source,
                               const std::vector<bool>& chosen)
    : graph_(graph) {
  std::vector<std::pair<Path, std::vector<Step>>> walks;
  std::map<std::string, size_t> contig_order;
  uint32_t number = 0;
  source([&](const PathInfo& info, std::span<const Step> steps) {
    if (!chosen[number++]) return;
    walks.push_back(
        {{number - 1, PathName(info, bases_of(graph, steps)), 0, 0}, {steps.begin(), steps.end()}});
    contig_order.try_emplace(walks.back().first.name.contig, contig_order.size());
  });
  std::ranges::stable_sort(walks, {}, [&](const auto& walk) {
    const PathName& name = walk.first.name;
    return std::tuple(contig_order[name.contig], name.start, -std::ssize(walk.second));
  });
  for (const auto& [path, steps] : walks) add(path, steps);
  index_nodes();
  find_loops();
}

void ReferencePaths::add(Path path, std::span<const Step> steps) {
  if (!paths_.empty() && paths_.back().name.contig == path.name.contig) {
    const auto first = offsets_.begin() + paths_.back().gap_before + 1;
    const size_t place =
        std::lower_bound(first, offsets_.end(), path.name.start) - offsets_.begin();
    if (place + steps.size() < steps_.size() && offsets_[place] == path.name.start &&
        std::ranges::equal(steps, std::span(steps_).subspan(place, steps.size()))) {
      return;
    }
  }
  uint64_t offset = path.name.start;
  const auto add_place = [&](Step step) {
    steps_.push_back(step);
    offsets_.push_back(offset);
    return within_limit(steps_.size() - 1, Limits().nodes, "steps in the reference");
  };
  path.gap_before = add_place(kGap);
  for (const Step step : steps) {
    const uint64_t length = graph_.lengths[node_of(step)];
    if (offset >= kPositionLimit || length >= kPositionLimit - 1 - offset) {
      invalid("segment '" + std::string(graph_.names[node_of(step)]) +
              "' of the reference has no sequence and no usable length");
    }
    add_place(step);
    offset += length;
  }
  path.gap_after = add_place(kGap);
  paths_.push_back(std::move(path));
}

void ReferencePaths::index_nodes() {
  const uint32_t nodes = graph_.node_count();
  first_visit_.resize(size_t{nodes} + 1);
  landmarks_.resize(nodes, kNoPlace);
  for (uint32_t place = 0; place < places(); ++place) {
    if (steps_[place] == kGap) continue;
    const uint32_t node = node_of(steps_[place]);
    landmarks_[node] = first_visit_[node]++ == 0 ? place : kNoPlace;
  }
  std::partial_sum(first_visit_.begin(), first_visit_.end(), first_visit_.begin());
  visits_.resize(first_visit_.back());
  for (uint32_t place = places(); place-- > 0;) {
    if (steps_[place] != kGap) visits_[--first_visit_[node_of(steps_[place])]] = place;
  }

  // A link to the reference's first step closes a circle, and leaves the end an end.
  std::vector<bool> is_entrance(2 * size_t{nodes});
  for (const Path& path : paths_) {
    if (path.gap_before + 1 == path.gap_after) continue;
    is_entrance[steps_[path.gap_before + 1]] = true;
    is_entrance[flipped(steps_[path.gap_after - 1])] = true;
  }
  rejoins_.resize(2 * size_t{nodes});
  for (const Edge edge : graph_.edges) {
    for (const Edge link : {edge, edge.reversed()}) {
      if (is_shared(link.to) && !is_entrance[link.to]) rejoins_[link.from] = true;
    }
  }
}

void ReferencePaths::find_loops() {
  const auto is_repeated = [&](Step step) {
    return step != kGap && landmarks_[node_of(step)] == kNoPlace;
  };
  if (std::ranges::none_of(steps_, is_repeated)) return;
  std::vector<uint64_t> repeated_before(size_t{places()} + 1);
  for (uint32_t place = 0; place < places(); ++place) {
    const uint64_t bases = is_repeated(steps_[place]) ? offsets_[place + 1] - offsets_[place] : 0;
    repeated_before[place + 1] = repeated_before[place] + bases;
  }
  // A copy lasts from one visit of a step to the next, if most of the bases between are repeated.
  const auto is_copy = [&](uint32_t from, uint32_t to) {
    return steps_[from] == steps_[to] &&
           2 * (repeated_before[to] - repeated_before[from]) > offsets_[to] - offsets_[from];
  };
  loops_.resize(places(), kGap);
  for (const Path& path : paths_) {
    std::vector<uint32_t> ends;  // Of the copies under way, the latest last.
    for (uint32_t place = path.gap_before + 1; place < path.gap_after; ++place) {
      while (!ends.empty() && ends.back() <= place) ends.pop_back();
      if (!ends.empty()) loops_[place] = steps_[ends.back()];
      if (!is_repeated(steps_[place])) continue;
      const auto all = visits(node_of(steps_[place]), path);
      const auto next = std::ranges::upper_bound(all, place);
      if (next != all.end() && is_copy(place, *next)) ends.push_back(*next);
    }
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

}  // namespace h1fmt
