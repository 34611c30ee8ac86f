// Plain order of first visit would put all of the first path before any other allele, and every
// later path would change chunk at each of its variants. So a node goes next to the one from which
// it is first visited.
#include "graph/chunks/node_order.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

namespace h1fmt::io {
namespace {

/// A linked list, whose head is a node after the last.
class Chain {
 public:
  explicit Chain(uint32_t nodes) : next_(nodes + size_t{1}, kAbsent), last_(nodes) {
    next_[nodes] = nodes;
  }

  bool has(uint32_t node) const { return next_[node] != kAbsent; }
  bool is_full() const { return size_ + 1 == next_.size(); }
  uint32_t last() const { return last_; }
  void insert(uint32_t node, uint32_t after) {
    next_[node] = std::exchange(next_[after], node);
    if (after == last_) last_ = node;
    ++size_;
  }
  std::vector<uint32_t> nodes() const {
    std::vector<uint32_t> order;
    order.reserve(size_);
    for (uint32_t node = next_.back(); order.size() < size_; node = next_[node]) {
      order.push_back(node);
    }
    return order;
  }

 private:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  std::vector<uint32_t> next_;
  uint32_t last_;
  size_t size_ = 0;
};

/// Works outwards from the path's first node that has a place.
void add_path(Chain& chain, std::span<const Step> steps) {
  const auto follow = [&](auto first, auto end, uint32_t before) {
    for (; first != end; before = node_of(*first++)) {
      if (!chain.has(node_of(*first))) chain.insert(node_of(*first), before);
    }
  };
  const auto known = std::ranges::find_if(steps, [&](Step at) { return chain.has(node_of(at)); });
  if (known == steps.end()) return follow(steps.begin(), steps.end(), chain.last());
  follow(std::reverse_iterator(known), steps.rend(), node_of(*known));
  follow(known, steps.end(), node_of(*known));
}

template <class Visit>
void for_each_neighbour(const EdgeMap& edges, uint32_t node, Visit visit) {
  const uint32_t end = edges.first_arc(make_step(node + 1));
  for (uint32_t arc = edges.first_arc(make_step(node)); arc < end; ++arc) {
    visit(node_of(edges.arcs()[arc].to));
  }
}

/// Puts whatever links lead to from the chain next to where they start.
void add_branches(Chain& chain, const EdgeMap& edges) {
  std::vector<uint32_t> queue = chain.nodes();
  for (size_t next = 0; next < queue.size(); ++next) {
    const uint32_t node = queue[next];
    for_each_neighbour(edges, node, [&](uint32_t neighbour) {
      if (chain.has(neighbour)) return;
      chain.insert(neighbour, node);
      queue.push_back(neighbour);
    });
  }
}

/// Searches breadth first, and starts anew at the rim of each full cluster.
void add_clusters(Chain& chain, const EdgeMap& edges, uint64_t cluster) {
  std::vector<uint32_t> seeds, queue;
  for (uint32_t start = 0; start < edges.node_count(); ++start) {
    for (seeds.push_back(start); !seeds.empty();) {
      queue.assign(1, seeds.back());
      seeds.pop_back();
      size_t next = 0;
      for (uint64_t taken = 0; next < queue.size() && taken < cluster; ++next) {
        const uint32_t node = queue[next];
        if (chain.has(node)) continue;
        chain.insert(node, chain.last());
        ++taken;
        for_each_neighbour(edges, node, [&](uint32_t neighbour) {
          if (!chain.has(neighbour)) queue.push_back(neighbour);
        });
      }
      seeds.insert(seeds.end(), queue.begin() + static_cast<ptrdiff_t>(next), queue.end());
    }
  }
}

}  // namespace

std::vector<uint32_t> order_nodes(const PathSource& paths, const gfa::Slabs& slabs,
                                  uint64_t cluster) {
  Chain chain(slabs.nodes);
  paths([&](const PathInfo&, std::span<const Step> steps) { add_path(chain, steps); });
  if (chain.is_full()) return chain.nodes();
  std::vector<Edge> links;
  slabs.play([&](const gfa::Slab& slab) {
    for (const Edge link : slab.text.links) {
      if (!chain.has(node_of(link.from)) || !chain.has(node_of(link.to))) links.push_back(link);
    }
  });
  const EdgeMap edges(slabs.nodes, std::move(links));
  add_branches(chain, edges);
  add_clusters(chain, edges, cluster);
  return chain.nodes();
}

}  // namespace h1fmt::io
