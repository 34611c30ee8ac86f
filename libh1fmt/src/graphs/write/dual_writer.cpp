// Builds a matrix's graph, and writes its AMAP and PART (spec/duality.md).
#include <utility>

#include "base/bytes.hpp"
#include "graphs/parts.hpp"
#include "graphs/walks/allele_map.hpp"
#include "h1fmt/dual_parts.hpp"

namespace h1fmt {

Section pack_map(const AlleleMap& map) {
  std::string out;
  put_varint(out, static_cast<uint64_t>(map.mode));
  put_varint(out, map.tile);
  put_varint(out, map.backbones.size());
  for (const Backbone& backbone : map.backbones) {
    put_string(out, backbone.contig);
    put_varint(out, backbone.cuts.front());
    put_varint(out, backbone.node_count);
  }
  put_varint(out, map.detours.size());
  uint64_t first = 0, node = 0;
  for (const Detour& detour : map.detours) {
    put_varint(out, static_cast<uint64_t>(detour.move));
    if (detour.move == Move::kNone) continue;
    put_varint(out, detour.backbone);
    put_varint(out, zigzag(detour.first - std::exchange(first, detour.first)));
    put_varint(out, detour.count);
    if (detour.has_node()) {
      put_varint(out, zigzag(detour.operand - std::exchange(node, detour.operand)));
    } else if (detour.move == Move::kRepeat) {
      put_varint(out, detour.operand);
    }
  }
  return Section::pack("AMAP", std::move(out), Codec::kZstd);
}

Section part_section(const std::vector<std::string>& contigs) {
  std::string out;
  put_varint(out, contigs.size());
  for (const std::string& contig : contigs) put_string(out, contig);
  return Section::pack(kPartSection, std::move(out), Codec::kZstd);
}

DualGraph::DualGraph(Cohort cohort, const DualOptions& options) : cohort_(std::move(cohort)) {
  map_ = lay_out(cohort_, options, graph_);
  order_alleles();
  find_overlaps();
  count_unplaced();
  graph_.edges = missing_edges();
}

void DualGraph::write(ContainerWriter& out, const GraphOptions& options) const {
  out.add(pack_map(map_));
  write_graph(out, graph_, {}, options.profile == Profile::kDirect ? paths() : nullptr, options);
}

}  // namespace h1fmt
