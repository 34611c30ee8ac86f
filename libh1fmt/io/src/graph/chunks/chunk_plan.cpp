#include "graph/chunks/chunk_plan.hpp"

#include <algorithm>
#include <bit>

#include "graph/chunks/node_order.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "h1fmt/io/context.hpp"

namespace h1fmt::io {
namespace {

/// Up to these a graph is read whole in a fraction of a second, and release 1.0 can read it.
constexpr uint64_t kSmallNodes = 1 << 17, kSmallSteps = 1 << 24, kSmallBases = 1 << 28;
/// A chunk aims at so many steps, which decode in about 10 ms. With fewer nodes than the least,
/// the pieces' rows would outweigh their steps.
constexpr uint64_t kChunkSteps = 1 << 19, kLeastNodes = 1 << 12, kMostNodes = 1 << 15;
constexpr uint64_t kChunkBases = 1 << 22;
/// The archive's model of DNA needs more to learn from.
constexpr uint64_t kArchiveFactor = 8;
/// Above this a graph is cut, however badly: its tables would near their limits.
constexpr uint64_t kMostWholeNodes = 1 << 24;
constexpr size_t kKeptPages = 64;

uint64_t step_count(const gfa::Document& document) {
  uint64_t steps = 0;
  for (const PathInfo& path : document.path_infos) steps += path.steps;
  return steps;
}

/// How many steps and links there are, and how many of them lead into another chunk.
struct Crossings {
  Crossings(const gfa::Document& document, const gfa::Slabs& slabs, const ChunkPlan& plan) {
    Progress progress("planning chunks", step_count(document));
    document.paths([&](const PathInfo&, std::span<const Step> path) {
      ChunkPlan::Run run = path.empty() ? ChunkPlan::Run() : plan.run_of(node_of(path[0]));
      for (const Step step : path) {
        if (run.has(node_of(step))) continue;
        const uint32_t before = std::exchange(run, plan.run_of(node_of(step))).chunk;
        by_steps += run.chunk != before;
      }
      progress.update(steps += path.size());
    });
    ChunkPlan::Run run;
    slabs.play([&](const gfa::Slab& slab) {
      for (const auto [from, to] : slab.text.links) {
        if (!run.has(node_of(from))) run = plan.run_of(node_of(from));
        by_links += !run.has(node_of(to)) && plan.run_of(node_of(to)).chunk != run.chunk;
      }
      links += slab.text.links.size();
    });
  }

  /// A path along a well-ordered graph takes about half of each chunk's nodes in one piece.
  bool are_few(uint64_t chunk_nodes) const {
    return by_steps <= 8 * steps / chunk_nodes && by_links <= links / 16;
  }
  /// Each costs some ten bytes, which then add more than a tenth to the file.
  bool are_too_many() const { return by_steps > steps / 64 || by_links > links / 8; }
  uint64_t total() const { return by_steps + by_links; }

  uint64_t steps = 0, links = 0, by_steps = 0, by_links = 0;
};

}  // namespace

NodeLengths::NodeLengths(const gfa::Slabs& slabs) : nodes_(slabs.nodes), pages_(kKeptPages) {
  uint32_t node = 0;
  slabs.play([&](const gfa::Slab& slab) {
    std::vector<uint32_t> codes;
    codes.reserve(slab.graph.node_count());
    for (const uint64_t length : slab.graph.lengths) {
      codes.push_back(std::min<uint64_t>(length + 1, kLong));
      if (codes.back() == kLong) long_[node] = length;
      ++node;
    }
    shelf_.put({reinterpret_cast<const char*>(codes.data()), codes.size() * sizeof(uint32_t)});
  });
  shelf_.close();
}

void NodeLengths::keep_all_pages() { pages_.assign(std::bit_ceil(nodes_ / kPageNodes + 1), {}); }

void NodeLengths::load(Page& page, uint32_t number) const {
  const uint64_t first = uint64_t{number} * kPageNodes;
  const uint64_t count = std::min<uint64_t>(kPageNodes, nodes_ - first);
  page = {number, shelf_.get({first * sizeof(uint32_t), count * sizeof(uint32_t)})};
}

ChunkPlan::ChunkPlan(std::vector<uint32_t> bounds, const std::vector<uint32_t>& order)
    : bounds_(std::move(bounds)), places_(order.size()) {
  for (uint32_t chunk = 0; chunk < chunks(); ++chunk) {
    for (uint32_t i = bounds_[chunk]; i < bounds_[chunk + 1]; ++i) places_[order[i]].chunk = chunk;
  }
  std::vector<uint32_t> counts(chunks());
  for (Place& place : places_) place.rank = counts[place.chunk]++;
}

ChunkPlan::Run ChunkPlan::run_of(uint32_t node) const {
  if (!places_.empty()) return {node, 1, places_[node].chunk, places_[node].rank};
  const auto end = std::ranges::upper_bound(bounds_, node);
  return {end[-1], *end - end[-1], static_cast<uint32_t>(end - bounds_.begin() - 1), 0};
}

bool is_large(const gfa::Document& document, const gfa::Slabs& slabs) {
  return slabs.nodes > kSmallNodes || slabs.bases > kSmallBases ||
         step_count(document) > kSmallSteps;
}

std::optional<ChunkPlan> plan_chunks(const gfa::Document& document, const gfa::Slabs& slabs,
                                     NodeLengths& lengths, Profile profile,
                                     std::optional<uint64_t> chunk_nodes) {
  const uint64_t factor = profile == Profile::kArchive ? kArchiveFactor : 1;
  const uint64_t depth = step_count(document) / slabs.nodes + 1;
  const uint64_t most_nodes = chunk_nodes.value_or(
      factor * std::clamp(std::bit_floor(kChunkSteps / depth), kLeastNodes, kMostNodes));
  const uint64_t most_bases = slabs.bases > 0 ? factor * kChunkBases : UINT64_MAX;
  const auto bounds_along = [&](const auto& node_at) {
    std::vector<uint32_t> bounds = {0};
    uint64_t bases = 0;
    for (uint32_t i = 0; i < slabs.nodes; ++i) {
      if (i - bounds.back() == most_nodes || bases > most_bases) {
        bounds.push_back(i);
        bases = 0;
      }
      const uint64_t length = lengths[node_at(i)];
      if (length != kUnknownLength) bases = add_lengths(bases, length);
    }
    bounds.push_back(slabs.nodes);
    return bounds;
  };

  ChunkPlan plan(bounds_along([](uint32_t i) { return i; }));
  Crossings crossings(document, slabs, plan);
  if (!crossings.are_few(most_nodes)) {
    lengths.keep_all_pages();
    const std::vector<uint32_t> order = order_nodes(document.paths, slabs, most_nodes);
    ChunkPlan reordered(bounds_along([&](uint32_t i) { return order[i]; }), order);
    const Crossings fewer(document, slabs, reordered);
    // Chunks that are not ranges must list their nodes and lines, so they have to be much better.
    if (2 * fewer.total() < crossings.total()) {
      plan = std::move(reordered);
      crossings = fewer;
    }
  }
  const bool is_useless = plan.chunks() == 1 || crossings.are_too_many();
  if (!chunk_nodes && is_useless && slabs.nodes <= kMostWholeNodes) return std::nullopt;
  return plan;
}

}  // namespace h1fmt::io
