#include "gfa/dual_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

namespace h1fmt::gfa {
namespace {

std::string label_of(const DualGraph& dual, uint32_t allele) {
  return escape_name(dual.cohort().label(allele), ",;=");
}

/// Hands out alleles by the node or the link whose tag lists them, in ascending order of that.
template <class Place>
class AllelesByPlace {
 public:
  using Entry = std::pair<Place, uint32_t>;

  explicit AllelesByPlace(std::vector<Entry> entries) : entries_(std::move(entries)) {
    std::ranges::sort(entries_);
  }
  std::span<const Entry> take(Place place) {
    while (next_ < entries_.size() && entries_[next_].first < place) ++next_;
    const size_t first = next_;
    while (next_ < entries_.size() && entries_[next_].first == place) ++next_;
    return std::span(entries_).subspan(first, next_ - first);
  }

 private:
  std::vector<Entry> entries_;
  size_t next_ = 0;
};

template <class Entries>
void append_labels(std::string& line, const DualGraph& dual, const Entries& entries) {
  line += "\tal:Z:";
  for (const auto& entry : entries) line.append(label_of(dual, entry.second)) += ';';
  if (!entries.empty()) line.pop_back();
}

AllelesByPlace<uint32_t> alleles_by_node(const AlleleMap& map) {
  std::vector<std::pair<uint32_t, uint32_t>> entries;
  for (uint32_t allele = 0; allele < map.detours.size(); ++allele) {
    const Detour& detour = map.detours[allele];
    if (detour.has_node()) entries.emplace_back(detour.operand, allele);
    if (detour.move == Move::kNote)
      entries.emplace_back(map.backbones[detour.backbone].segments[detour.first], allele);
  }
  return AllelesByPlace<uint32_t>(std::move(entries));
}

/// An allele of a `va` tag, with its carriers.
void append_note(std::string& line, const DualGraph& dual, uint32_t allele,
                 const std::vector<std::string>& prefixes) {
  const uint32_t ploidy = dual.cohort().site_of(allele).ploidy;
  line.append(label_of(dual, allele)) += '=';
  dual.takers(allele).for_each([&](uint32_t column) {
    if (line.back() != '=') line += ',';
    line.append(prefixes[column / ploidy]).append(fmt::format_int(column % ploidy + 1).c_str());
  });
}

void write_segments(const DualGraph& dual, Sink& out) {
  const Graph& graph = dual.graph();
  auto alleles = alleles_by_node(dual.map());
  std::vector<std::string> prefixes;
  for (const std::string& sample : dual.cohort().samples)
    prefixes.push_back(escape_name(sample, "#,;=") + '#');
  std::string line;
  for (const Backbone& backbone : dual.map().backbones) {
    const std::string contig = escape_name(backbone.contig);
    size_t segment = 0;
    for (uint32_t node = backbone.first_node; node < backbone.first_node + backbone.node_count;
         ++node) {
      const std::string_view bases = graph.sequence(node);
      line.assign("S\t").append(graph.names[node]).append("\t").append(bases.empty() ? "*" : bases);
      if (bases.empty() && graph.lengths[node] != kUnknownLength) {
        line.append("\tLN:i:").append(fmt::format_int(graph.lengths[node]).c_str());
      }
      const auto own = alleles.take(node);
      if (segment < backbone.segments.size() && backbone.segments[segment] == node) {
        line.append("\tSN:Z:").append(contig).append("\tSO:i:");
        line.append(fmt::format_int(backbone.cuts[segment++]).c_str()).append("\tSR:i:0");
        if (!own.empty()) line += fmt::format("\tnv:i:{}\tva:Z:", own.size());
        for (const auto& entry : own) {
          append_note(line, dual, entry.second, prefixes);
          out.write(line);
          line = &entry == &own.back() ? "" : ";";
        }
      } else {
        append_labels(line += "\tSR:i:1", dual, own);
      }
      out.write(line += '\n');
    }
  }
}

void write_links(const DualGraph& dual, Sink& out) {
  std::vector<std::pair<Edge, uint32_t>> entries;
  for (uint32_t allele = 0; allele < dual.map().detours.size(); ++allele) {
    const Detour& detour = dual.map().detours[allele];
    if (detour.has_node()) continue;
    const std::vector<Step> route = dual.route(detour);
    if (route.size() > 1) entries.emplace_back(Edge{route[0], route[1]}.canonical(), allele);
  }
  AllelesByPlace<Edge> alleles(std::move(entries));
  std::string line;
  for (const Edge link : dual.graph().edges) {
    line = "L";
    for (const Step step : {link.from, link.to}) {
      line.append("\t")
          .append(dual.graph().names[node_of(step)])
          .append(is_reverse(step) ? "\t-" : "\t+");
    }
    line += "\t0M";
    if (const auto own = alleles.take(link); !own.empty()) append_labels(line, dual, own);
    out.write(line += '\n');
  }
}

}  // namespace

std::string header_line(const DualGraph& dual, bool p_lines) {
  return fmt::format("H\tVN:Z:{}\tRS:Z:{}\tgm:Z:{}\n", p_lines ? "1.0" : "1.1",
                     dual.backbone_sample(), mode_name(dual.map().mode));
}

void DualWriter::add(const DualGraph& part) {
  write_segments(part, segments_);
  write_links(part, links_);
  for (const Lines lines : {Lines::kBackbones, Lines::kWalks}) {
    make_path_lines(part, lines, p_lines_,
                    [&](const Recipe& recipe, std::string_view backbone, bool is_new) {
                      (lines == Lines::kWalks ? walks_ : backbones_).add(recipe, backbone, is_new);
                    });
  }
}

void DualWriter::finish(const DualGraph& last_part, Sink& out) {
  segments_.copy_to(out);
  write_segments(last_part, out);
  links_.copy_to(out);
  write_links(last_part, out);
  for (const Lines lines : {Lines::kBackbones, Lines::kWalks}) {
    (lines == Lines::kWalks ? walks_ : backbones_).copy_to(out);
    make_path_lines(last_part, lines, p_lines_,
                    [&](const Recipe& recipe, std::string_view backbone, bool) {
                      recipe.write(backbone, out);
                    });
  }
}

}  // namespace h1fmt::gfa
