#include "gfa/reference.hpp"

#include <algorithm>
#include <memory>
#include <set>

#include "h1fmt/io/context.hpp"

namespace h1fmt::gfa {
namespace {

std::string_view header_tag(const GraphText& text, std::string_view start) {
  for (size_t i = 0; i < text.other_lines.size(); ++i) {
    if (!text.other_lines[i].starts_with("H\t")) continue;
    const std::string_view value = tag_value(text.other_lines[i], start);
    if (!value.empty()) return value;
  }
  return {};
}

/// Whether the graph was made from a matrix.
bool has_own_header(const GraphText& text) { return !header_tag(text, "gm:Z:").empty(); }

/// Older vg wrote each step's length there, which makes one more than the path has joins.
bool lists_lengths(std::string_view tail, const PathInfo& path) {
  const std::string_view field = tail.substr(0, tail.find('\t', 1));
  return !field.starts_with("\t\n") &&
         static_cast<uint64_t>(std::ranges::count(field, ',')) + 1 == path.steps;
}

/// What decides whether a graph has coordinates, and which.
struct Outline {
  const GraphText& text;  ///< With the header and the path lines at least.
  const std::vector<PathInfo>& paths;
  bool has_sequences = true, links_overlap = false;
};

bool has_overlaps(const Outline& graph) {
  const GraphText& text = graph.text;
  for (size_t i = 0; i < text.link_tails.size(); ++i) {
    if (has_overlap(text.link_tails[i])) return true;
  }
  for (size_t i = 0; i < text.path_tails.size() && text.jumps.empty(); ++i) {
    if (graph.paths[i].is_walk || !has_overlap(text.path_tails[i])) continue;
    if (!lists_lengths(text.path_tails[i], graph.paths[i])) return true;
  }
  return graph.links_overlap;
}

void refuse_obstacles(const Outline& graph, bool has_paths, bool needs_sequences) {
  std::string found;
  const auto note = [&](bool holds, const char* obstacle) {
    if (holds) found.append(found.empty() ? "" : "; ").append(obstacle);
  };
  note(!has_paths, "it has no paths");
  note(needs_sequences && !graph.has_sequences, "it has no sequences");
  note(has_overlaps(graph), "its segments have overlaps");
  note(!graph.text.jumps.empty(), "its paths have jumps");
  note(header_tag(graph.text, "gm:Z:") == "coarse",
       "it is a coarse graph, whose paths do not spell their haplotypes");
  if (found.empty()) return;
  invalid((needs_sequences ? "the graph gives no alleles: " : "the graph has no coordinates: ") +
          found);
}

/// The paths that `accepts` takes, of the same haplotype as the first of them.
template <class Accepts>
std::vector<bool> one_haplotype(const std::vector<PathInfo>& paths, Accepts accepts) {
  std::vector<bool> chosen;
  std::optional<PathName> first;
  for (const PathInfo& path : paths) {
    const PathName name(path);
    const bool accepted = accepts(path, name);
    if (accepted && !first) first = name;
    chosen.push_back(accepted && name.sample == first->sample &&
                     name.haplotype == first->haplotype);
  }
  return first ? chosen : std::vector<bool>();
}

/// How the labels begin of the paths that have `name` in `haplotypes`; else `name` itself.
std::string label_start(const std::vector<PathInfo>& paths,
                        const std::vector<std::string>& haplotypes, const std::string& name) {
  const auto found = std::ranges::find(haplotypes, name);
  if (found == haplotypes.end() || name.empty()) return name;
  const PathName path(paths[found - haplotypes.begin()]);
  const std::string label = path.sample + '#' + path.haplotype;
  return path.stem.starts_with(label + '#') ? label : path.sample;
}

/// Empty if there are none.
std::vector<bool> paths_called(const Outline& graph, const std::string& name) {
  const std::vector<PathInfo>& paths = graph.paths;
  auto chosen = one_haplotype(paths, [&](auto& path, auto&) { return path.label() == name; });
  if (!chosen.empty()) return chosen;
  const std::vector<bool> none(paths.size());
  const std::string wanted =
      label_start(paths, h1fmt::haplotype_names(paths, none, has_own_header(graph.text)), name);
  return one_haplotype(paths, [&](const PathInfo& path, const PathName& own) {
    return path.matches(wanted) || own.stem == wanted;
  });
}

std::vector<bool> choose_reference(const Outline& graph, std::span<const std::string> names) {
  const std::vector<PathInfo>& paths = graph.paths;
  std::vector<bool> all(paths.size());
  for (const std::string& name : names) {
    const std::vector<bool> chosen = paths_called(graph, name);
    if (chosen.empty()) {
      misuse("there is no path " + io::quoted(name) + "; the first is " +
             io::quoted(paths[0].label()));
    }
    for (size_t i = 0; i < all.size(); ++i) all[i] = all[i] || chosen[i];
  }
  if (!names.empty()) return all;
  for (const std::string_view sample : split(header_tag(graph.text, "RS:Z:"), ' ')) {
    auto chosen = one_haplotype(paths, [&](auto&, auto& name) { return name.sample == sample; });
    if (!chosen.empty() && !sample.empty()) return chosen;
  }
  return one_haplotype(paths, [](auto&, auto&) { return true; });
}

/// In a graph made from a matrix each haplotype has one path from end to end, unless it was cut.
bool are_whole(const Outline& graph, const std::vector<bool>& is_reference) {
  if (!has_own_header(graph.text)) return false;
  const std::string_view backbone = header_tag(graph.text, "RS:Z:");
  std::set<std::string> stems;
  for (size_t i = 0; i < is_reference.size(); ++i) {
    const PathName name(graph.paths[i]);
    if (is_reference[i] != (name.sample == backbone) || !stems.insert(name.stem).second) {
      return false;
    }
  }
  return true;
}

Anchored with_reference(Anchored anchored, const Outline& graph, std::span<const std::string> names,
                        bool needs_sequences) {
  anchored.escaped_names = has_own_header(graph.text);
  refuse_obstacles(graph, !anchored.path_infos.empty(), needs_sequences);
  if (anchored.sites_only) return anchored;
  anchored.is_reference = choose_reference(graph, names);
  anchored.whole_paths = are_whole(graph, anchored.is_reference);
  return anchored;
}

}  // namespace

std::string_view tag_value(std::string_view line, std::string_view start) {
  for (const std::string_view field : split(line, '\t')) {
    if (field.starts_with(start)) return field.substr(start.size());
  }
  return {};
}

PathSource source_of(std::vector<PathInfo> infos, std::vector<std::vector<Step>> steps) {
  return [held = std::make_shared<std::pair<decltype(infos), decltype(steps)>>(
              std::move(infos), std::move(steps))](const PathVisitor& visit) {
    for (size_t i = 0; i < held->first.size(); ++i) visit(held->first[i], held->second[i]);
  };
}

Anchored anchor(const Document& document, std::span<const std::string> names,
                bool needs_sequences) {
  Anchored anchored{{}, document.paths, document.path_infos};
  if (document.path_infos.empty() && names.empty()) add_rgfa_walks(document, anchored);
  return with_reference(
      std::move(anchored),
      {document.text, document.path_infos, !document.graph.sequences.text.empty()}, names,
      needs_sequences);
}

Anchored anchor(const ChunkReader& chunks, const HeadText& head, std::span<const std::string> names,
                bool needs_sequences) {
  return with_reference({{}, nullptr, chunks.paths()},
                        {head.text, chunks.paths(), chunks.bases() > 0, head.overlaps}, names,
                        needs_sequences);
}

std::vector<std::string> haplotype_names(const GraphText& text, const std::vector<PathInfo>& paths,
                                         std::span<const std::string> ref_paths) {
  if (paths.empty()) return {};
  return h1fmt::haplotype_names(paths, choose_reference({text, paths}, ref_paths),
                                has_own_header(text));
}

std::string path_name_of(const GraphText& text, const std::vector<PathInfo>& paths,
                         const std::string& name, std::span<const std::string> ref_paths) {
  const auto is_own_name = [&](const PathInfo& path) { return !path.is_walk && path.name == name; };
  if (std::ranges::any_of(paths, is_own_name)) return name;
  return label_start(paths, haplotype_names(text, paths, ref_paths), name);
}

}  // namespace h1fmt::gfa
