// Cuts a graph and its paths to regions of the reference.
#include <algorithm>
#include <set>

#include "gfa/reference.hpp"

namespace h1fmt::gfa {
namespace {

using Piece = ReferencePaths::Piece;

/// The paths that a region's name stands for, and its places on them.
struct Window {
  ReferencePaths reference;
  /// By reference path: each region's first and last place.
  std::vector<std::vector<std::pair<uint32_t, uint32_t>>> places;

  Window(const Graph& graph, const Anchored& anchored, const std::string& name)
      : reference(graph, anchored.paths, paths_named(anchored, name)),
        places(reference.paths().size()) {}

  static std::vector<bool> paths_named(const Anchored& anchored, const std::string& wanted) {
    std::vector<bool> chosen;
    for (const PathInfo& info : anchored.path_infos) {
      const PathName name(info);
      chosen.push_back(name.stem == wanted ||
                       (anchored.is_reference[chosen.size()] && name.contig == wanted));
    }
    return chosen;
  }

  void add(const Region& region) {
    for (size_t i = 0; i < places.size(); ++i) {
      const ReferencePaths::Path& path = reference.paths()[i];
      // The first place after the path's leading gap that starts at `base` or later.
      const auto place_from = [&](uint64_t base) {
        uint32_t low = path.gap_before + 1, high = path.gap_after + 1;
        while (low < high) {
          const uint32_t middle = low + (high - low) / 2;
          reference.offset(middle) < base ? low = middle + 1 : high = middle;
        }
        return low;
      };
      const uint32_t from = std::max(place_from(region.first) - 1, path.gap_before + 1);
      const uint32_t to = std::min(place_from(region.last), path.gap_after) - 1;
      if (from <= to) places[i].emplace_back(from, to);
    }
  }

  void cut(uint32_t number, std::span<const Step> steps, std::vector<Piece>& pieces) const {
    for (size_t i = 0; i < places.size(); ++i) {
      const ReferencePaths::Path& path = reference.paths()[i];
      if (path.number != number) continue;
      for (const auto& [from, to] : places[i])
        pieces.push_back({from - path.gap_before - 1, to - path.gap_before});
      return;
    }
    for (const Alignment& alignment : reference.align(steps)) {
      for (const auto& [from, to] : places[alignment.reference]) {
        pieces.push_back(ReferencePaths::piece(alignment, steps.size(), from, to));
      }
    }
  }
};

std::vector<Piece> joined(std::vector<Piece> pieces) {
  std::ranges::sort(pieces, {}, &Piece::first);
  std::vector<Piece> result;
  for (const Piece piece : pieces) {
    if (piece.first == piece.end) continue;
    if (result.empty() || result.back().end < piece.first) result.push_back(piece);
    result.back().end = std::max(result.back().end, piece.end);
  }
  return result;
}

/// A piece is named by where it lies on its own sequence.
PathInfo piece_info(const Graph& graph, PathInfo info, std::span<const Step> steps, Piece piece) {
  info.steps = piece.end - piece.first;
  if (info.steps == steps.size()) return info;
  const PathName name(info);
  uint64_t start = name.start, end = name.start;
  bool known = !info.is_walk || info.start != "*";
  for (size_t i = 0; i < piece.end; ++i) {
    known &= graph.lengths[node_of(steps[i])] != kUnknownLength;
    end += graph.lengths[node_of(steps[i])];
    if (i < piece.first) start = end;
  }
  if (info.is_walk) {
    info.start = known ? std::to_string(start) : "*";
    info.end = known ? std::to_string(end) : "*";
  } else if (known) {
    info.name = name.stem + ':' + std::to_string(start) + '-' + std::to_string(end);
  } else {
    info.name += ":step" + std::to_string(piece.first + 1);
  }
  return info;
}

/// Copies the header, the nodes that `walks` visit and the links among them, and renumbers `walks`.
Document induced(const Document& document, std::vector<std::vector<Step>>& walks) {
  constexpr uint32_t kLeftOut = UINT32_MAX;
  const Graph& graph = document.graph;
  const GraphText& text = document.text;
  std::vector<uint32_t> numbers(graph.node_count(), kLeftOut);
  for (const auto& walk : walks) {
    for (const Step step : walk) numbers[node_of(step)] = 0;
  }
  Document part;
  for (size_t i = 0; i < text.other_lines.size(); ++i) {
    if (text.other_lines[i].starts_with("H\t")) part.text.other_lines.add(text.other_lines[i]);
  }
  for (uint32_t node = 0; node < graph.node_count(); ++node) {
    if (numbers[node] == kLeftOut) continue;
    numbers[node] =
        part.graph.add_node(graph.names[node], graph.sequence(node), graph.lengths[node]);
    part.text.node_tails.add(text.node_tails[node]);
  }
  const auto renumbered = [&](Step step) {
    return make_step(numbers[node_of(step)], is_reverse(step));
  };
  for (size_t i = 0; i < text.links.size(); ++i) {
    const auto [from, to] = text.links[i];
    if (numbers[node_of(from)] == kLeftOut || numbers[node_of(to)] == kLeftOut) continue;
    part.text.links.push_back({renumbered(from), renumbered(to)});
    part.text.link_tails.add(text.link_tails[i]);
  }
  part.graph.edges = part.text.links;
  for (auto& walk : walks) std::ranges::transform(walk, walk.begin(), renumbered);
  return part;
}

}  // namespace

std::vector<std::string> region_names(const Anchored& anchored) {
  std::set<std::string> names;
  for (size_t i = 0; i < anchored.path_infos.size(); ++i) {
    const PathName name(anchored.path_infos[i]);
    if (anchored.is_reference[i]) names.insert(name.contig);
    if (!anchored.sites_only) names.insert(name.stem);
  }
  return {names.begin(), names.end()};
}

Document subgraph(const Document& document, const Anchored& anchored,
                  const std::vector<Region>& regions) {
  std::map<std::string, Window> windows;
  for (const Region& region : regions) {
    windows.try_emplace(region.contig, document.graph, anchored, region.contig)
        .first->second.add(region);
  }
  std::vector<PathInfo> infos;
  std::vector<std::vector<Step>> walks;
  uint32_t number = 0;
  anchored.paths([&](const PathInfo& info, std::span<const Step> steps) {
    std::vector<Piece> pieces;
    for (const auto& entry : windows) entry.second.cut(number, steps, pieces);
    ++number;
    for (const Piece piece : joined(std::move(pieces))) {
      if (!anchored.sites_only) infos.push_back(piece_info(document.graph, info, steps, piece));
      walks.emplace_back(steps.begin() + piece.first, steps.begin() + piece.end);
    }
  });
  Document part = induced(document, walks);
  part.text.complete(part.graph, infos);
  part.path_infos = infos;
  part.paths = source_of(std::move(infos), std::move(walks));
  return part;
}

}  // namespace h1fmt::gfa
