// Cuts a graph and its paths to regions of the reference.
#include <algorithm>
#include <map>
#include <set>

#include "gfa/reference.hpp"

namespace h1fmt::gfa {
namespace {

using Cut = WindowBubbles::Cut;

/// Sorted, and joined where they touch.
std::vector<Cut> joined(std::vector<Cut> cuts) {
  std::ranges::sort(cuts, {}, [](const Cut& cut) { return std::pair(cut.path, cut.first); });
  std::vector<Cut> result;
  for (const Cut& cut : cuts) {
    if (result.empty() || result.back().path != cut.path || result.back().end < cut.first) {
      result.push_back(cut);
    }
    result.back().end = std::max(result.back().end, cut.end);
  }
  return result;
}

/// A piece is named by where it lies on its own sequence: `before` bases in, and `own` long.
PathInfo piece_info(PathInfo info, uint64_t bases, const Cut& cut, uint64_t before, uint64_t own) {
  if (cut.first == 0 && cut.end == info.steps) return info;
  info.steps = cut.end - cut.first;
  const PathName name(info, bases);
  const uint64_t start = name.start + before, end = start + own;
  const bool known =
      before != kUnknownLength && own != kUnknownLength && (!info.is_walk || info.start != "*");
  if (info.is_walk) {
    info.start = known ? std::to_string(start) : "*";
    info.end = known ? std::to_string(end) : "*";
  } else if (known) {
    info.name = name.stem + ':' + std::to_string(start) + '-' + std::to_string(end);
  } else {
    info.name += ":step" + std::to_string(cut.first + 1);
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

std::vector<RegionGroup> group_regions(const Anchored& anchored,
                                       const std::vector<Region>& regions) {
  std::multimap<std::string, uint32_t> named;
  for (uint32_t path = 0; path < anchored.path_infos.size(); ++path) {
    const PathName name(anchored.path_infos[path]);
    named.emplace(name.stem, path);
    if (anchored.is_reference[path] && name.contig != name.stem) named.emplace(name.contig, path);
  }
  std::vector<RegionGroup> groups;
  std::map<std::string, size_t> numbers;  // The reference's group has no name.
  for (const Region& region : regions) {
    const auto [first, end] = named.equal_range(region.contig);
    const bool is_reference = std::all_of(
        first, end, [&](const auto& entry) { return anchored.is_reference[entry.second]; });
    const auto [number, is_new] =
        numbers.try_emplace(is_reference ? "" : region.contig, groups.size());
    if (is_new) {
      BubbleOptions& options = groups.emplace_back().options;
      options.is_reference = anchored.is_reference;
      if (!is_reference) options.is_reference.assign(anchored.path_infos.size(), false);
      options.sites_only = true;
      options.whole_paths = is_reference && anchored.whole_paths;
    }
    RegionGroup& group = groups[number->second];
    for (auto entry = first; entry != end; ++entry) {
      group.options.is_reference[entry->second] = true;
      group.stretches.push_back({entry->second, {region.first, region.last}});
    }
  }
  return groups;
}

Document cut_out(const Document& document, const Anchored& anchored, std::span<const PathRun> runs,
                 std::span<const uint64_t> bases, std::vector<Cut> cuts) {
  cuts = joined(std::move(cuts));
  std::vector<PathInfo> infos;
  std::vector<std::vector<Step>> walks;
  auto cut = cuts.begin();
  auto next_run = runs.begin();
  anchored.paths([&](const PathInfo&, std::span<const Step> steps) {
    const PathRun& run = *next_run++;
    uint64_t done = 0, before = run.offset;
    for (; cut != cuts.end() && cut->path == run.path && cut->end <= run.first_step + steps.size();
         ++cut) {
      const uint64_t first = cut->first - run.first_step;
      const uint64_t passed = bases_of(document.graph, steps.subspan(done, first - done));
      before = passed < kUnknownLength - before ? before + passed : kUnknownLength;
      done = first;
      const auto own = steps.subspan(first, cut->end - cut->first);
      walks.emplace_back(own.begin(), own.end());
      if (anchored.sites_only) continue;
      infos.push_back(piece_info(anchored.path_infos[run.path], bases[run.path], *cut, before,
                                 bases_of(document.graph, own)));
    }
  });
  Document part = induced(document, walks);
  part.text.complete(part.graph, infos);
  part.path_infos = infos;
  part.paths = source_of(std::move(infos), std::move(walks));
  return part;
}

Document subgraph(const Document& document, const Anchored& anchored,
                  const std::vector<Region>& regions, bool whole_bubbles) {
  std::vector<PathRun> runs;
  std::vector<uint64_t> bases;
  anchored.paths([&](const PathInfo&, std::span<const Step> steps) {
    runs.push_back({static_cast<uint32_t>(runs.size())});
    bases.push_back(bases_of(document.graph, steps));
  });
  std::vector<Cut> cuts;
  for (const RegionGroup& group : group_regions(anchored, regions)) {
    WindowBubbles window(anchored.path_infos, bases, group.options);
    window.load(document.graph, runs, anchored.paths);
    window.cut(group.stretches, whole_bubbles, anchored.paths, cuts);
  }
  return cut_out(document, anchored, runs, bases, std::move(cuts));
}

}  // namespace h1fmt::gfa
