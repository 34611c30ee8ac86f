#include "gfa/dual_text.hpp"

#include <fmt/format.h>

#include <utility>

#include "h1fmt/bubbles.hpp"

namespace h1fmt::gfa {
namespace {

constexpr std::string_view kSeparators = ",;=";

void add_entry(std::string& list, const std::string& entry) {
  list.append(list.empty() ? "" : ";").append(entry);
}

/// The entries of the `al` and `va` tags.
struct AlleleTags {
  std::vector<std::string> by_node;
  std::vector<uint32_t> notes;
  std::map<Edge, std::string> by_edge;

  explicit AlleleTags(const DualGraph& dual)
      : by_node(dual.graph().node_count()), notes(dual.graph().node_count()) {
    const Cohort& cohort = dual.cohort();
    std::vector<std::string> prefixes;
    for (const std::string& sample : cohort.samples)
      prefixes.push_back(escape_name(sample, "#,;=") + '#');
    for (uint32_t allele = 0; allele < cohort.alleles.size(); ++allele) {
      const Detour& detour = dual.map().detours[allele];
      if (detour.move == Move::kNone) continue;
      const std::string label = escape_name(cohort.label(allele), kSeparators);
      if (detour.has_node()) {
        add_entry(by_node[detour.operand], label);
      } else if (detour.move == Move::kNote) {
        const uint32_t node = dual.map().backbones[detour.backbone].segments[detour.first];
        const uint32_t ploidy = cohort.site_of(allele).ploidy;
        std::string& list = by_node[node];
        ++notes[node];
        add_entry(list, label + '=');
        dual.takers(allele).for_each([&](uint32_t column) {
          if (list.back() != '=') list += ',';
          list.append(prefixes[column / ploidy]).append(std::to_string(column % ploidy + 1));
        });
      } else if (const std::vector<Step> route = dual.route(detour); route.size() > 1) {
        add_entry(by_edge[Edge{route[0], route[1]}.canonical()], label);
      }
    }
  }
};

void add_node_tails(const DualGraph& dual, AlleleTags& tags, GraphText& text) {
  const Graph& graph = dual.graph();
  for (const Backbone& backbone : dual.map().backbones) {
    const std::string contig = escape_name(backbone.contig);
    size_t segment = 0;
    for (uint32_t node = backbone.first_node; node < backbone.first_node + backbone.node_count;
         ++node) {
      std::string tail;
      if (graph.sequence(node).empty() && graph.lengths[node] != kUnknownLength) {
        tail = fmt::format("\tLN:i:{}", graph.lengths[node]);
      }
      if (segment < backbone.segments.size() && backbone.segments[segment] == node) {
        tail += fmt::format("\tSN:Z:{}\tSO:i:{}\tSR:i:0", contig, backbone.cuts[segment++]);
        if (tags.notes[node] > 0) tail += fmt::format("\tnv:i:{}\tva:Z:", tags.notes[node]);
      } else {
        tail += "\tSR:i:1\tal:Z:";
      }
      text.node_tails.add(tail + std::exchange(tags.by_node[node], {}));
    }
  }
}

PathInfo as_p_line(const PathInfo& walk) {
  PathInfo line{.name = walk.label()};
  // A contig's name may itself end in what looks like a range.
  if (PathName(line).contig != walk.name && walk.start == "0") line.name += ":0-" + walk.end;
  return line;
}

}  // namespace

Document document_of(const DualGraph& dual, bool p_lines) {
  Document document{dual.graph()};
  GraphText& text = document.text;
  text.other_lines.add(fmt::format("H\tVN:Z:{}\tRS:Z:{}\tgm:Z:{}", p_lines ? "1.0" : "1.1",
                                   dual.backbone_sample(), mode_name(dual.map().mode)));
  AlleleTags tags(dual);
  add_node_tails(dual, tags, text);
  text.links = dual.graph().edges;
  for (const Edge link : text.links) {
    const auto alleles = tags.by_edge.find(link);
    text.link_tails.add(alleles == tags.by_edge.end() ? "\t0M" : "\t0M\tal:Z:" + alleles->second);
  }
  text.complete(document.graph, {});
  document.paths = [paths = dual.paths(), p_lines](const PathVisitor& visit) {
    paths([&](const PathInfo& info, std::span<const Step> steps) {
      // GFA has no empty path. This one's haplotype lacks the whole backbone.
      if (!steps.empty()) visit(p_lines ? as_p_line(info) : info, steps);
    });
  };
  return document;
}

}  // namespace h1fmt::gfa
