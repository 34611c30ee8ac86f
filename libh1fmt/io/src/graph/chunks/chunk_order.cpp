#include "graph/chunks/chunk_order.hpp"

#include <algorithm>
#include <numeric>
#include <string>
#include <utility>

namespace h1fmt::io {

ChunkOrder::ChunkOrder(const ChunkReader& reader, const BubbleOptions& options)
    : bases_(reader.paths().size()), ranks_(reader.chunk_count(), kNoRank) {
  rank_reference(reader, options);
  spoilers_.resize(chunks_.size() + 2);
  crossings_.resize(chunks_.size() + 1);
  reference_crossings_.resize(chunks_.size() + 1);

  std::map<std::string, Ranks> contigs;
  for (const auto& [path, stops] : stops_) {
    if (!options.whole_paths || stops.empty()) continue;
    contigs[PathName(reader.paths()[path]).contig] = ranks_of(path, 0, UINT64_MAX);
  }
  std::vector<std::vector<uint32_t>> waiting;
  for (uint32_t path = 0; path < bases_.size(); ++path) {
    std::vector<uint32_t> route;
    for (const Stage stage : reader.route(path)) {
      route.push_back(stage.chunk);
      bases_[path] = add_lengths(bases_[path], stage.bases);
    }
    if (!add_route(route, options.is_reference[path])) {
      waiting.push_back(std::move(route));
    } else if (const auto whole = contigs.find(PathName(reader.paths()[path]).contig);
               whole != contigs.end()) {
      // What a whole path lacks at either end is a deletion, which a border must not cut.
      const uint32_t start = ranks_[route.front()], stop = ranks_[route.back()];
      spoil(whole->second.first, std::min(start, stop));
      spoil(std::max(start, stop), whole->second.end - 1);
    }
  }
  while (std::erase_if(waiting, [&](const auto& route) { return add_route(route, false); }) > 0) {
  }
  stray_paths_ = std::ranges::count_if(waiting, [](const auto& route) { return !route.empty(); });
  std::partial_sum(spoilers_.begin(), spoilers_.end(), spoilers_.begin());
}

void ChunkOrder::rank_reference(const ChunkReader& reader, const BubbleOptions& options) {
  // Neighbouring contigs may share a chunk, so they are taken in the order of the chunks.
  std::vector<std::vector<uint32_t>> routes;
  for (uint32_t path = 0; path < bases_.size(); ++path) {
    if (!options.is_reference[path]) continue;
    std::vector<Stop>& stops = stops_[path];
    std::vector<uint32_t>& route = routes.emplace_back();
    for (const Stage stage : reader.route(path)) {
      stops.push_back(
          {stage.chunk, add_lengths(stops.empty() ? 0 : stops.back().end, stage.bases)});
      route.push_back(stage.chunk);
    }
    if (!route.empty() && route.front() > route.back()) std::ranges::reverse(route);
  }
  std::ranges::sort(routes);
  for (const auto& route : routes) {
    for (const uint32_t chunk : route) {
      if (ranks_[chunk] != kNoRank) continue;
      ranks_[chunk] = chunks_.size();
      chunks_.push_back({chunk});
    }
  }
}

/// No window may end between these ranks.
void ChunkOrder::spoil(uint32_t a, uint32_t b) {
  ++spoilers_[std::min(a, b) + 1];
  --spoilers_[std::max(a, b) + 1];
}

bool ChunkOrder::add_route(std::vector<uint32_t> route, bool is_reference) {
  const auto known = std::ranges::find_if(route, [&](uint32_t i) { return ranks_[i] != kNoRank; });
  if (known == route.end()) return false;
  std::vector<uint32_t> crossed;
  uint32_t at = ranks_[*known];
  for (const uint32_t chunk : route) {
    if (ranks_[chunk] == kNoRank) chunks_[ranks_[chunk] = at].push_back(chunk);
    const uint32_t from = std::exchange(at, ranks_[chunk]);
    if (from + 1 == at || at + 1 == from) {
      crossed.push_back(std::max(from, at));
    } else {
      spoil(from, at);
    }
  }
  if (!std::ranges::is_sorted(crossed)) std::ranges::sort(crossed);
  for (size_t i = 0; i < crossed.size(); ++i) {
    if (i > 0 && crossed[i] == crossed[i - 1]) spoil(crossed[i] - 1, crossed[i]);
    ++crossings_[crossed[i]];
    reference_crossings_[crossed[i]] += is_reference;
  }
  return true;
}

Ranks ChunkOrder::ranks_of(uint32_t path, uint64_t first, uint64_t last) const {
  const std::vector<Stop>& stops = stops_.at(path);
  if (stops.empty()) return {};
  Ranks ranks{kNoRank, 0};
  auto stop = std::ranges::lower_bound(stops.begin(), stops.end() - 1, first, {}, &Stop::end);
  for (; stop != stops.end(); ++stop) {
    ranks.first = std::min(ranks.first, ranks_[stop->chunk]);
    ranks.end = std::max(ranks.end, ranks_[stop->chunk] + 1);
    if (stop->end >= last && last != UINT64_MAX) break;
  }
  return ranks;
}

WindowBubbles::Stretch ChunkOrder::bases_in(uint32_t path, uint32_t chunk) const {
  WindowBubbles::Stretch bases{UINT64_MAX, 0};
  uint64_t before = 0;
  for (const Stop& stop : stops_.at(path)) {
    if (stop.chunk == chunk) bases = {std::min(bases.first, before + 1), stop.end};
    before = stop.end;
  }
  return bases;
}

Ranks ChunkOrder::closed(Ranks ranks) const {
  const auto is_fit = [&](uint32_t border) {
    return spoilers_[border] == 0 && (crossings_[border] == 0 || reference_crossings_[border] == 1);
  };
  while (!is_fit(ranks.first)) --ranks.first;
  while (!is_fit(ranks.end)) ++ranks.end;
  return ranks;
}

}  // namespace h1fmt::io
