#include "h1fmt/graph.hpp"

#include <array>
#include <unordered_map>

#include "h1fmt/error.hpp"

namespace h1fmt {
namespace {

constexpr auto kComplements = [] {
  std::array<char, 256> table{};
  for (unsigned byte = 0; byte < 256; ++byte) table[byte] = static_cast<char>(byte);
  constexpr std::string_view kFrom = "ACGTURYKMBVDHacgturykmbvdh";
  constexpr std::string_view kTo = "TGCAAYRMKVBHDtgcaayrmkvbhd";
  for (size_t i = 0; i < kFrom.size(); ++i) table[static_cast<uint8_t>(kFrom[i])] = kTo[i];
  return table;
}();

/// The walk that crosses `first` and then the other edges, if they join up.
std::optional<std::vector<Step>> follow(const Graph& graph, Edge first,
                                        std::span<const uint32_t> others) {
  std::vector<Step> steps = {first.from, first.to};
  for (const uint32_t id : others) {
    Edge edge = graph.edges[id];
    if (edge.from != steps.back()) edge = edge.reversed();
    if (edge.from != steps.back()) return std::nullopt;
    steps.push_back(edge.to);
  }
  return steps;
}

}  // namespace

uint32_t Graph::add_node(std::string_view name, std::string_view bases, uint64_t length) {
  names.add(name);
  sequences.ends.resize(lengths.size(), sequences.text.size());
  sequences.add(bases);
  lengths.push_back(bases.empty() ? length : bases.size());
  return node_count() - 1;
}

std::optional<uint32_t> Graph::find_node(std::string_view name) const {
  for (uint32_t node = 0; node < node_count(); ++node) {
    if (names[node] == name) return node;
  }
  return std::nullopt;
}

std::vector<Step> steps_from_labels(const Graph& graph, std::span<const std::string> labels) {
  std::unordered_map<std::string_view, uint32_t> nodes;
  for (uint32_t node = 0; node < graph.node_count(); ++node) nodes[graph.names[node]] = node;
  std::vector<Step> steps;
  for (const std::string_view label : labels) {
    const auto found = nodes.find(label.substr(0, label.size() - 1));
    if (found == nodes.end() || !(label.ends_with('+') || label.ends_with('-'))) {
      invalid("'" + std::string(label) + "' is not a node's name followed by + or -");
    }
    steps.push_back(make_step(found->second, label.ends_with('-')));
  }
  return steps;
}

std::vector<Step> steps_from_edges(const Graph& graph, std::span<const uint32_t> edge_ids) {
  if (edge_ids.empty()) return {};
  for (const uint32_t id : edge_ids) {
    if (id >= graph.edges.size()) invalid("the graph has no edge " + std::to_string(id));
  }
  const Edge first = graph.edges[edge_ids[0]];
  auto steps = follow(graph, first, edge_ids.subspan(1));
  if (!steps) steps = follow(graph, first.reversed(), edge_ids.subspan(1));
  if (!steps) invalid("the edges do not join into a walk");
  return *steps;
}

void append_bases(std::string& out, const Graph& graph, Step step, uint64_t skip) {
  const std::string_view bases = graph.sequence(node_of(step));
  if (skip >= bases.size()) return;
  if (!is_reverse(step)) {
    out.append(bases.substr(skip));
    return;
  }
  for (size_t i = bases.size() - skip; i-- > 0;) {
    out.push_back(kComplements[static_cast<uint8_t>(bases[i])]);
  }
}

std::string PathInfo::label() const {
  if (!is_walk) return name;
  const std::string whole = sample + '#' + haplotype + '#' + name;
  return start == "0" || start == "*" ? whole : whole + ':' + start + '-' + end;
}

bool PathInfo::matches(std::string_view query) const {
  const std::string full =
      is_walk ? sample + '#' + haplotype + '#' + name + ':' + start + '-' + end : name;
  if (!full.starts_with(query)) return false;
  const std::string_view rest = std::string_view(full).substr(query.size());
  return rest.empty() || rest[0] == '#' ||
         (rest[0] == ':' && rest.find_first_not_of("0123456789-*", 1) == std::string_view::npos);
}

}  // namespace h1fmt
