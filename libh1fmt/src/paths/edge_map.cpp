#include <algorithm>
#include <numeric>

#include "h1fmt/error.hpp"
#include "h1fmt/graph.hpp"

namespace h1fmt {
namespace {

void normalise(std::vector<Edge>& edges, uint32_t nodes) {
  for (Edge& edge : edges) {
    edge = edge.canonical();
    if (node_of(edge.to) >= nodes) misuse("an edge ends at a node that the graph lacks");
  }
  if (!std::is_sorted(edges.begin(), edges.end())) std::sort(edges.begin(), edges.end());
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

}  // namespace

EdgeMap::EdgeMap(uint32_t nodes, std::vector<Edge> linked, std::vector<Edge> unlinked) {
  normalise(linked, nodes);
  normalise(unlinked, nodes);
  if (unlinked.empty()) {
    edges_ = std::move(linked);
    linked_.assign(edges_.size(), true);
  } else {
    std::set_union(linked.begin(), linked.end(), unlinked.begin(), unlinked.end(),
                   std::back_inserter(edges_));
    for (const Edge edge : edges_) {
      linked_.push_back(std::binary_search(linked.begin(), linked.end(), edge));
    }
  }

  // A counting sort: each entry runs down from its list's end to its start.
  first_.assign(size_t{2} * nodes + 1, 0);
  for (const Edge edge : edges_) {
    ++first_[edge.from];
    if (edge.reversed() != edge) ++first_[flipped(edge.to)];
  }
  std::partial_sum(first_.begin(), first_.end(), first_.begin());
  arcs_.resize(first_.back());
  for (auto id = static_cast<uint32_t>(edges_.size()); id-- > 0;) {
    const Edge edge = edges_[id], back = edge.reversed();
    arcs_[--first_[edge.from]] = {edge.to, id};
    if (back != edge) arcs_[--first_[back.from]] = {back.to, id};
  }
  const auto by_end = [](Arc a, Arc b) { return a.to < b.to; };
  for (size_t from = 0; from + 1 < first_.size(); ++from) {
    const auto begin = arcs_.begin() + first_[from], end = arcs_.begin() + first_[from + 1];
    if (!std::is_sorted(begin, end, by_end)) std::sort(begin, end, by_end);
  }
}

uint32_t EdgeMap::lower_bound(Step from, Step to) const {
  const auto found =
      std::partition_point(arcs_.begin() + first_[from], arcs_.begin() + first_[from + 1],
                           [&](Arc arc) { return arc.to < to; });
  return static_cast<uint32_t>(found - arcs_.begin());
}

std::vector<Step> EdgeMap::neighbours(Step from) const {
  if (node_of(from) >= node_count()) misuse("the graph has no such node");
  std::vector<Step> steps;
  for (uint32_t arc = first_[from]; arc < first_[from + 1]; ++arc) {
    if (linked_[arcs_[arc].edge]) steps.push_back(arcs_[arc].to);
  }
  return steps;
}

}  // namespace h1fmt
