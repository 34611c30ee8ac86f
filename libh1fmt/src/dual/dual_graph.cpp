// Builds, writes, reads and checks a matrix's graph.
#include <algorithm>
#include <charconv>

#include "dual/layout.hpp"

namespace h1fmt {

const char* mode_name(GraphMode mode) {
  return mode == GraphMode::kExact ? "exact" : mode == GraphMode::kSv ? "sv" : "coarse";
}

DualGraph::DualGraph(Cohort cohort, const DualOptions& options) : cohort_(std::move(cohort)) {
  map_ = lay_out(cohort_, options, graph_);
  order_alleles();
  find_overlaps();
  count_unplaced();
  graph_.edges = missing_edges();
}

bool DualGraph::is_in(const Container& container) { return container.find("AMAP") != nullptr; }

DualGraph::DualGraph(const Container& container)
    : DualGraph(Cohort(MatrixReader(container)), container) {}

DualGraph::DualGraph(Cohort cohort, const Container& sections)
    : limits_(sections.limits()),
      cohort_(std::move(cohort)),
      graph_(GraphReader(sections).graph_with_sequences()),
      map_(read_map(sections, graph_)) {
  sections.blame(sections.require("AMAP"), [&] {
    if (map_.detours.size() != cohort_.alleles.size()) {
      corrupt("allele-map", "the map and the matrix differ in their number of alleles");
    }
    order_alleles();
    within_limit(path_count(), limits_.haplotypes, "paths");
  });
  find_overlaps();
  count_unplaced();
}

DualOptions DualGraph::options_of(const Container& container, bool with_references) {
  GraphReader reader(container);
  const Graph& graph = with_references ? reader.graph_with_sequences() : reader.graph();
  const AlleleMap map = read_map(container, graph);
  DualOptions options{map.mode};
  if (map.tile > 0) options.tile = map.tile;
  for (const Backbone& backbone : map.backbones) {
    const Stretch span{backbone.cuts.front(), backbone.cuts.back()};
    options.spans[backbone.contig] = span;
    Reference reference{span.begin};
    for (const uint32_t node : backbone.segments) reference.bases += graph.sequence(node);
    if (reference.bases.size() == span.end - span.begin) {
      options.references[backbone.contig] = std::move(reference);
    }
  }
  return options;
}

void DualGraph::write(ContainerWriter& out, const GraphOptions& options) const {
  out.add(pack_map(map_));
  write_graph(out, graph_, {}, options.profile == Profile::kDirect ? paths() : nullptr, options);
}

void validate_dual(const Container& container) {
  const DualGraph dual(container);
  GraphReader stored(container);
  container.blame(container.require("AMAP"), [&] {
    if (!dual.missing_edges().empty()) {
      corrupt("dual-paths", "a backbone, an allele or a walk needs an edge that the graph lacks");
    }
    if (!stored.stores_paths()) return;
    if (stored.paths().size() != dual.path_count()) {
      corrupt("dual-paths", "the file does not store as many paths as its rows give");
    }
    uint32_t number = 0;
    dual.paths()([&](const PathInfo& info, std::span<const Step> steps) {
      if (stored.paths()[number] != info || !std::ranges::equal(stored.steps(number), steps)) {
        corrupt("dual-paths",
                "stored path " + std::to_string(number) + " is not what the rows give");
      }
      ++number;
    });
  });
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
