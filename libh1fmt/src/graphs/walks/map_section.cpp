// The AMAP section of spec/duality.md.

#include "base/bytes.hpp"
#include "graphs/walks/allele_map.hpp"

namespace h1fmt {
namespace {

void check(bool holds, const char* fault) {
  if (!holds) corrupt("allele-map", fault);
}

void parse_backbones(ByteReader& in, const Graph& graph, AlleleMap& map) {
  uint32_t node = 0;
  for (uint64_t left = in.count(); left > 0; --left) {
    Backbone& backbone = map.backbones.emplace_back();
    backbone.contig = in.string();
    backbone.cuts = {in.varint()};
    const uint64_t nodes = in.varint();
    check(nodes > 0 && nodes <= graph.node_count() - node, "the contigs do not divide the nodes");
    backbone.first_node = node;
    backbone.node_count = nodes;
    node += nodes;
  }
  check(node == graph.node_count(), "the contigs do not divide the nodes");
}

void parse_detours(ByteReader& in, const Limits& limits, AlleleMap& map) {
  uint64_t first = 0, node = 0;
  for (uint64_t left = within_limit(in.varint(), limits.nodes, "alleles in a graph"); left > 0;
       --left) {
    Detour& detour = map.detours.emplace_back();
    const uint64_t move = in.varint();
    check(move <= static_cast<uint64_t>(Move::kNote), "an allele's move is not known");
    detour.move = static_cast<Move>(move);
    if (detour.move == Move::kNone) continue;
    const uint64_t number = in.varint();
    check(number < map.backbones.size(), "an allele is on a backbone that does not exist");
    const Backbone& backbone = map.backbones[number];
    first += unzigzag(in.varint());
    const uint64_t count = in.varint();
    check(first <= backbone.node_count && count <= backbone.node_count &&
              (count > 0 || detour.move == Move::kNode),
          "an allele does not lie on its backbone");
    uint64_t operand = 0;
    if (detour.has_node()) {
      operand = node += unzigzag(in.varint());
      check(node - backbone.first_node < backbone.node_count,
            "an allele's node is not its contig's");
    } else if (detour.move == Move::kRepeat) {
      operand = in.varint();
      check(operand > 0 && operand < kMaxCopies, "a repeat has too few or too many copies");
    }
    detour.backbone = number;
    detour.first = first;
    detour.count = count;
    detour.operand = operand;
  }
}

/// The segments are the nodes that no allele has.
void find_segments(const Graph& graph, AlleleMap& map) {
  std::vector<bool> is_allele(graph.node_count());
  for (const Detour& detour : map.detours) {
    if (detour.has_node()) is_allele[detour.operand] = true;
  }
  for (Backbone& backbone : map.backbones) {
    for (uint32_t node = backbone.first_node; node < backbone.first_node + backbone.node_count;
         ++node) {
      if (is_allele[node]) continue;
      const uint64_t start = backbone.cuts.back(), length = graph.lengths[node];
      check(start < 2 * kPositionLimit && length > 0 && length < 2 * kPositionLimit - start,
            "a segment has no length, or ends too far out");
      backbone.segments.push_back(node);
      backbone.cuts.push_back(start + length);
    }
    check(!backbone.segments.empty(), "a backbone has no segment");
  }
  for (const Detour& detour : map.detours) {
    check(detour.move == Move::kNone ||
              detour.rejoins() <= map.backbones[detour.backbone].segments.size(),
          "an allele does not lie on its backbone");
  }
}

}  // namespace

AlleleMap read_map(const Container& container, const Graph& graph) {
  return container.decode(container.require("AMAP"), [&](const std::string& payload) {
    ByteReader in(payload);
    const uint64_t mode = in.varint();
    check(mode <= static_cast<uint64_t>(GraphMode::kCoarse), "the mode is not known");
    AlleleMap map{static_cast<GraphMode>(mode), in.varint()};
    parse_backbones(in, graph, map);
    parse_detours(in, container.limits(), map);
    in.expect_end();
    find_segments(graph, map);
    return map;
  });
}

}  // namespace h1fmt
