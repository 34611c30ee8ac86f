// The sides of nodes that links join are taken as one vertex, and the nodes as edges between such
// vertices. Two nodes bound a site if removing both cuts that graph, which is so if the same cycles
// run through both. Each cycle gets a random number, and each node the XOR of its cycles' numbers.
#include "pangenome/bubbles/inner_sites.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

namespace h1fmt {
namespace {

constexpr uint32_t kNone = UINT32_MAX;

/// The finaliser of SplitMix64.
uint64_t cycle_number(uint64_t seed) {
  uint64_t mixed = (seed + 1) * 0x9e3779b97f4a7c15;
  mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
  mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
  return mixed ^ (mixed >> 31);
}

class SiteFinder {
 public:
  explicit SiteFinder(const std::vector<std::vector<Step>>& walks) {
    renumber(walks);
    join_sides();
    search();
    close_stems();
    pair_nodes();
  }

  std::vector<std::vector<Pass>> passes() const {
    std::vector<std::vector<Pass>> all;
    all.reserve(walks_.size());
    for (const auto& walk : walks_) all.push_back(passes_of(walk));
    return all;
  }

 private:
  /// The first and last step keep their nodes, unless they are gaps: those become nodes 0 and 1.
  void renumber(const std::vector<std::vector<Step>>& walks) {
    std::unordered_map<uint32_t, uint32_t> numbers;
    for (const auto& walk : walks) {
      auto& own = walks_.emplace_back();
      own.reserve(walk.size());
      for (const Step step : walk) {
        if (step == kNone) {
          own.push_back(make_step(own.empty() ? 0 : 1));
          continue;
        }
        const uint32_t node = numbers.try_emplace(node_of(step), numbers.size() + 2).first->second;
        own.push_back(make_step(node, is_reverse(step)));
      }
    }
    vertices_.resize(2 * (numbers.size() + 2));
  }

  /// Gives each step the vertex that it starts from. It leads to that of its flipped self.
  void join_sides() {
    std::iota(vertices_.begin(), vertices_.end(), 0);
    const auto find = [&](uint32_t side) {
      while (vertices_[side] != side) side = vertices_[side] = vertices_[vertices_[side]];
      return side;
    };
    for (const auto& walk : walks_) {
      // The world outside the bubble joins its end to its start.
      Step before = walk.back();
      for (const Step step : walk) {
        const uint32_t vertex = find(flipped(before));
        vertices_[find(step)] = vertex;
        before = step;
      }
    }
    for (Step step = 0; step < vertices_.size(); ++step) vertices_[step] = find(step);
  }

  uint32_t start_of(Step step) const { return vertices_[step]; }
  uint32_t end_of(Step step) const { return vertices_[flipped(step)]; }

  /// A depth-first search from the outside.
  void search() {
    std::vector<Step> first_out(vertices_.size(), kNone), next_out(vertices_.size());
    for (Step step = 0; step < vertices_.size(); ++step) {
      next_out[step] = first_out[start_of(step)];
      first_out[start_of(step)] = step;
    }
    std::vector<bool> is_reached(vertices_.size()), is_crossed(vertices_.size() / 2);
    below_.resize(vertices_.size());
    std::vector<uint32_t> stack = {start_of(walks_[0][0])};
    is_reached[stack[0]] = true;
    while (!stack.empty()) {
      const Step step = first_out[stack.back()];
      if (step == kNone) {
        stack.pop_back();
        continue;
      }
      first_out[stack.back()] = next_out[step];
      if (is_crossed[node_of(step)]) continue;
      is_crossed[node_of(step)] = true;
      if (is_reached[end_of(step)]) {
        upwards_.push_back(step);
        below_[start_of(step)] ^= cycle_number(node_of(step));
        below_[end_of(step)] ^= cycle_number(node_of(step));
      } else {
        is_reached[end_of(step)] = true;
        downwards_.push_back(step);
        stack.push_back(end_of(step));
      }
    }
    sum_upwards(below_);
  }

  void sum_upwards(std::vector<uint64_t>& numbers) const {
    for (size_t i = downwards_.size(); i-- > 0;) {
      numbers[start_of(downwards_[i])] ^= numbers[end_of(downwards_[i])];
    }
  }

  /// No cycle runs through the stem of a hairpin. One is added, from its tip back to its foot, so
  /// that the sites along it are found like any others.
  void close_stems() {
    std::vector<uint32_t> feet(vertices_.size(), kNone);
    for (const Step step : downwards_) {
      const bool starts_stem = feet[start_of(step)] == kNone && below_[end_of(step)] == 0;
      feet[end_of(step)] = starts_stem ? start_of(step) : feet[start_of(step)];
    }
    std::vector<bool> has_stem(vertices_.size());
    std::vector<uint64_t> added(vertices_.size());
    for (size_t i = downwards_.size(); i-- > 0;) {
      const uint32_t tip = end_of(downwards_[i]);
      if (below_[tip] == 0 && !has_stem[tip]) {
        added[tip] ^= cycle_number(vertices_.size() + tip);
        added[feet[tip]] ^= cycle_number(vertices_.size() + tip);
      }
      if (below_[tip] == 0 || has_stem[tip]) has_stem[start_of(downwards_[i])] = true;
    }
    sum_upwards(added);
    for (size_t vertex = 0; vertex < added.size(); ++vertex) below_[vertex] ^= added[vertex];
  }

  /// Nodes with the same cycles are a chain, which the search met in order.
  void pair_nodes() {
    exits_.resize(vertices_.size(), kNone);
    std::unordered_map<uint64_t, Step> last_of_chain;
    const auto add = [&](Step step, uint64_t cycles) {
      const auto [last, is_new] = last_of_chain.try_emplace(cycles, step);
      if (is_new) return;
      exits_[last->second] = step;
      exits_[flipped(step)] = flipped(last->second);
      last->second = step;
    };
    for (const Step step : downwards_) add(step, below_[end_of(step)]);
    for (const Step step : upwards_) add(step, cycle_number(node_of(step)));
  }

  std::vector<Pass> passes_of(const std::vector<Step>& walk) const {
    std::vector<Pass> passes = {{0, static_cast<uint32_t>(walk.size() - 1), 0, kNone, false, true}};
    std::vector<uint32_t> open;
    for (uint32_t i = 0; i < walk.size(); ++i) {
      const Step step = walk[i];
      if (!open.empty()) {
        Pass& pass = passes[open.back()];
        const Step entry = walk[pass.first];
        if (step == exits_[entry] || step == flipped(entry)) {
          pass.last = i;
          pass.end = passes.size();
          pass.is_through = step == exits_[entry];
          open.pop_back();
        }
      }
      if (exits_[step] == kNone) continue;
      const Step other_entry = flipped(exits_[step]);
      open.push_back(passes.size());
      passes.push_back(
          {i, i, open.back() + 1, std::min(step, other_entry), other_entry < step, false});
    }
    passes[0].end = passes.size();
    return passes;
  }

  std::vector<std::vector<Step>> walks_;  ///< With the nodes numbered from 0.
  std::vector<uint32_t> vertices_;
  std::vector<Step> downwards_;  ///< The steps of the search tree, as they were taken.
  std::vector<Step> upwards_;    ///< The other nodes, each of which closes a cycle.
  std::vector<uint64_t> below_;  ///< For each vertex, the cycles through the step down to it.
  std::vector<Step> exits_;      ///< For each step that enters a site, the one that leaves it.
};

}  // namespace

std::vector<std::vector<Pass>> find_passes(const std::vector<std::vector<Step>>& walks) {
  return SiteFinder(walks).passes();
}

}  // namespace h1fmt
