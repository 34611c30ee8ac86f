#include "gfa/merge.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

#include "h1fmt/error.hpp"
#include "h1fmt/io/context.hpp"

namespace h1fmt::gfa {
namespace {

/// For each step of `added`, the same step in `base`.
std::vector<Step> match_nodes(const Graph& base, const Graph& added, const std::string& source) {
  std::unordered_map<std::string_view, uint32_t> by_name;
  for (uint32_t node = 0; node < base.node_count(); ++node) by_name[base.names[node]] = node;
  std::vector<Step> steps;
  for (uint32_t node = 0; node < added.node_count(); ++node) {
    const auto refuse = [&](const char* cause) {
      invalid(source + ": segment " + io::quoted(added.names[node]) + cause +
              " the first file; merging needs paths over the same nodes");
    };
    const auto found = by_name.find(added.names[node]);
    if (found == by_name.end()) refuse(" is not in");
    const uint32_t same = found->second;
    const std::string_view ours = base.sequence(same), theirs = added.sequence(node);
    const uint64_t length = added.lengths[node];
    if ((length != kUnknownLength && base.lengths[same] != kUnknownLength &&
         length != base.lengths[same]) ||
        (!ours.empty() && !theirs.empty() && ours != theirs)) {
      refuse(" has another sequence or length in");
    }
    steps.insert(steps.end(), {make_step(same), make_step(same, true)});
  }
  return steps;
}

void merge_other_lines(GraphText& text, const GraphText& added, bool adds_walks) {
  const StringList old = std::exchange(text.other_lines, {});
  std::unordered_set<std::string_view> present;
  for (size_t i = 0; i < old.size(); ++i) {
    std::string line(old[i]);
    const size_t version = line.starts_with("H\t") ? line.find("\tVN:Z:1.0") : std::string::npos;
    if (adds_walks && version != std::string::npos) line[version + 8] = '1';
    text.other_lines.add(line);
    present.insert(old[i]);
  }
  for (size_t i = 0; i < added.other_lines.size(); ++i) {
    const std::string_view line = added.other_lines[i];
    if ((line.starts_with("J\t") || line.starts_with("C\t")) && present.insert(line).second) {
      text.other_lines.add(line);
    }
  }
}

}  // namespace

void merge_into(Document& base, const Document& added, const std::string& source) {
  std::vector<Step> same = match_nodes(base.graph, added.graph, source);
  GraphText& text = base.text;
  std::unordered_set<std::string> labels;
  for (const PathInfo& path : base.path_infos) labels.insert(path.label());
  for (const PathInfo& path : added.path_infos) {
    if (labels.contains(path.label())) {
      invalid(source + ": an earlier file has the path " + io::quoted(path.label()) + " too");
    }
  }

  const EdgeMap known(base.graph.node_count(), base.graph.edges);
  for (size_t i = 0; i < added.text.links.size(); ++i) {
    const Edge link{same[added.text.links[i].from], same[added.text.links[i].to]};
    if (known.find_arc(link.from, link.to) != EdgeMap::kNoArc) continue;
    base.graph.edges.push_back(link);
    text.links.push_back(link);
    text.link_tails.add(added.text.link_tails[i]);
  }
  for (const auto [path, step] : added.text.jumps) {
    text.jumps.push_back({base.path_infos.size() + path, step});
  }
  for (size_t path = 0; path < added.path_infos.size(); ++path) {
    base.path_infos.push_back(added.path_infos[path]);
    text.path_tails.add(added.text.path_tails[path]);
  }
  merge_other_lines(text, added.text, std::ranges::any_of(added.path_infos, &PathInfo::is_walk));
  text.hash.reset();
  text.final_newline = true;
  text.complete(base.graph, base.path_infos);

  base.paths = [first = std::move(base.paths), second = added.paths,
                same = std::move(same)](const PathVisitor& visit) {
    first(visit);
    std::vector<Step> renamed;
    second([&](const PathInfo& info, std::span<const Step> steps) {
      renamed.resize(steps.size());
      std::ranges::transform(steps, renamed.begin(), [&](Step step) { return same[step]; });
      visit(info, renamed);
    });
  };
}

}  // namespace h1fmt::gfa
