#include "gfa/reference.hpp"

#include <algorithm>
#include <memory>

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

/// Whether a tail's first field is a CIGAR, or a list of them, that is not all zeros.
bool has_overlap(std::string_view tail) {
  return tail.substr(0, tail.find('\t', 1)).find_first_of("123456789") != tail.npos;
}

bool has_overlaps(const Document& document) {
  const GraphText& text = document.text;
  for (size_t i = 0; i < text.link_tails.size(); ++i) {
    if (has_overlap(text.link_tails[i])) return true;
  }
  for (size_t i = 0; i < text.path_tails.size() && text.jumps.empty(); ++i) {
    if (!document.path_infos[i].is_walk && has_overlap(text.path_tails[i])) return true;
  }
  return false;
}

void refuse_obstacles(const Document& document, bool has_paths, bool needs_sequences) {
  std::string found;
  const auto note = [&](bool holds, const char* obstacle) {
    if (holds) found.append(found.empty() ? "" : "; ").append(obstacle);
  };
  note(!has_paths, "it has no paths");
  note(needs_sequences && document.graph.sequences.text.empty(), "it has no sequences");
  note(has_overlaps(document), "its segments have overlaps");
  note(!document.text.jumps.empty(), "its paths have jumps");
  note(header_tag(document.text, "gm:Z:") == "coarse",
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

std::vector<bool> choose_reference(const Document& document, const std::string& wanted) {
  const std::vector<PathInfo>& paths = document.path_infos;
  if (!wanted.empty()) {
    auto chosen = one_haplotype(paths, [&](auto& path, auto&) { return path.label() == wanted; });
    if (chosen.empty()) {
      chosen = one_haplotype(paths, [&](const PathInfo& path, const PathName& name) {
        return path.matches(wanted) || name.stem == wanted;
      });
    }
    if (!chosen.empty()) return chosen;
    misuse("there is no path " + io::quoted(wanted) + "; the first is " +
           io::quoted(paths[0].label()));
  }
  for (const std::string_view sample : split(header_tag(document.text, "RS:Z:"), ' ')) {
    auto chosen = one_haplotype(paths, [&](auto&, auto& name) { return name.sample == sample; });
    if (!chosen.empty() && !sample.empty()) return chosen;
  }
  return one_haplotype(paths, [](auto&, auto&) { return true; });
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

Anchored anchor(const Document& document, const std::string& name, bool needs_sequences) {
  Anchored anchored{{}, document.paths, document.path_infos};
  anchored.escaped_names = !header_tag(document.text, "gm:Z:").empty();
  if (document.path_infos.empty() && name.empty()) add_rgfa_walks(document, anchored);
  refuse_obstacles(document, !anchored.path_infos.empty(), needs_sequences);
  if (!anchored.sites_only) anchored.is_reference = choose_reference(document, name);
  return anchored;
}

}  // namespace h1fmt::gfa
