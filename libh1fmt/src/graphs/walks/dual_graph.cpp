// Reads a matrix's graph and its map, whole or in parts, and spells its names and exceptions.
#include <algorithm>
#include <charconv>
#include <numeric>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "graphs/parts.hpp"
#include "graphs/walks/allele_map.hpp"
#include "h1fmt/dual_parts.hpp"

namespace h1fmt {
namespace {

/// The numbers of the cohort's alleles that are on a part's contigs.
std::vector<uint32_t> alleles_of(const Cohort& cohort, const DualPart& part) {
  std::vector<bool> is_own(cohort.contigs.size(), true);
  if (part.contigs) {
    const std::set<std::string_view> names(part.contigs->begin(), part.contigs->end());
    for (size_t i = 0; i < is_own.size(); ++i) is_own[i] = names.contains(cohort.contigs[i].name);
  }
  std::vector<uint32_t> alleles;
  for (uint32_t allele = 0; allele < cohort.alleles.size(); ++allele) {
    if (is_own[cohort.site_of(allele).contig]) alleles.push_back(allele);
  }
  return alleles;
}

/// Adds the map of a part that has these alleles, and whose nodes follow `nodes` others.
void append_map(AlleleMap& whole, AlleleMap part, const std::vector<uint32_t>& alleles,
                uint32_t nodes) {
  if (part.detours.size() != alleles.size()) {
    corrupt("allele-map", "the map and the matrix differ in their number of alleles");
  }
  for (size_t i = 0; i < alleles.size(); ++i) {
    Detour& detour = whole.detours[alleles[i]] = part.detours[i];
    if (detour.move != Move::kNone) detour.backbone += whole.backbones.size();
    if (detour.has_node()) detour.operand += nodes;
  }
  for (Backbone& backbone : part.backbones) {
    backbone.first_node += nodes;
    for (uint32_t& node : backbone.segments) node += nodes;
    whole.backbones.push_back(std::move(backbone));
  }
}

}  // namespace

std::string Cohort::label(uint32_t allele) const {
  std::string text = contig_of(allele) + ':' + std::to_string(site_of(allele).position) + ':';
  return text.append(refs[alleles[allele].site]).append(":").append(alts[allele]);
}

const char* Exceptions::name(size_t kind) {
  constexpr std::array<const char*, kKinds> kNames = {"overlap",  "missing", "absent",
                                                      "unphased", "star",    "breakend",
                                                      "symbolic", "outside", "phase_set"};
  return kNames.at(kind);
}

void Exceptions::add(Kind kind, uint64_t calls, std::string_view contig, uint64_t position) {
  if (calls > 0 && counts_[kind] == 0) {
    first_sites_[kind] = std::string(contig) + ':' + std::to_string(position);
  }
  counts_[kind] += calls;
}

void Exceptions::add(const Exceptions& later) {
  for (size_t kind = 0; kind < kKinds; ++kind) {
    if (counts_[kind] == 0) first_sites_[kind] = later.first_sites_[kind];
    counts_[kind] += later.counts_[kind];
  }
}

uint64_t Exceptions::total() const { return std::reduce(counts_.begin(), counts_.end()); }

std::string Exceptions::summary() const {
  std::string text;
  for (size_t kind = 0; kind < kKinds; ++kind) {
    if (counts_[kind] == 0) continue;
    if (!text.empty()) text += ", ";
    text += std::to_string(counts_[kind]) + ' ' + name(kind);
    text += (counts_[kind] > 1 ? " (first at " : " (at ") + first_sites_[kind] + ')';
  }
  return text;
}

const char* mode_name(GraphMode mode) {
  return mode == GraphMode::kExact ? "exact" : mode == GraphMode::kSv ? "sv" : "coarse";
}

bool DualGraph::is_in(const Container& container) {
  return has_parts(container) || container.find("AMAP") != nullptr;
}

DualGraph::DualGraph(Cohort cohort, const Container& sections)
    : limits_(sections.limits()), cohort_(std::move(cohort)) {
  const std::vector<DualPart> parts = dual_parts(sections);
  map_.detours.resize(cohort_.alleles.size());
  for (const DualPart& part : parts) {
    Graph graph = GraphReader(part.sections).graph_with_sequences();
    AlleleMap map = read_map(part.sections, graph);
    if (&part == parts.data()) std::tie(map_.mode, map_.tile) = std::pair(map.mode, map.tile);
    sections.blame(part.sections.require("AMAP"), [&] {
      append_map(map_, std::move(map), alleles_of(cohort_, part), graph_.node_count());
      append_graph(graph_, std::move(graph), limits_);
    });
  }
  sections.blame(parts[0].sections.require("AMAP"), [&] {
    order_alleles();
    within_limit(path_count(), limits_.haplotypes, "paths");
  });
  find_overlaps();
  count_unplaced();
}

DualOptions DualGraph::options_of(const Container& container, bool with_references) {
  std::optional<DualOptions> options;
  for (const GraphPart& part : graph_parts(container)) {
    GraphReader reader(part.sections);
    const Graph& graph = with_references ? reader.graph_with_sequences() : reader.graph();
    const AlleleMap map = read_map(part.sections, graph);
    if (!options) options = {map.mode, map.tile > 0 ? map.tile : DualOptions().tile};
    for (const Backbone& backbone : map.backbones) {
      const Stretch span{backbone.cuts.front(), backbone.cuts.back()};
      options->spans[backbone.contig] = span;
      Reference reference{span.begin};
      for (const uint32_t node : backbone.segments) reference.bases += graph.sequence(node);
      if (reference.bases.size() == span.end - span.begin) {
        options->references[backbone.contig] = std::move(reference);
      }
    }
  }
  return std::move(options).value_or(DualOptions());
}

std::string escape_name(std::string_view name, std::string_view also) {
  std::string escaped;
  for (const char c : name) {
    const auto byte = static_cast<uint8_t>(c);
    if (byte <= ' ' || byte > '~' || c == '%' || also.find(c) != also.npos ||
        (escaped.empty() && (c == '*' || c == '='))) {
      constexpr std::string_view kDigits = "0123456789ABCDEF";
      escaped += {'%', kDigits[byte >> 4], kDigits[byte & 15]};
    } else {
      escaped += c;
    }
  }
  return escaped;
}

std::string unescape_name(std::string_view name) {
  std::string plain;
  for (size_t i = 0; i < name.size(); ++i) {
    uint8_t byte = 0;
    const char* digits = name.data() + i + 1;
    const bool is_escape = name[i] == '%' && i + 2 < name.size() &&
                           std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2;
    plain += is_escape ? static_cast<char>(byte) : name[i];
    if (is_escape) i += 2;
  }
  return plain;
}

}  // namespace h1fmt
