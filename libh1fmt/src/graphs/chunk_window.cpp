// Joins chunks into one graph.
#include <algorithm>
#include <utility>

#include "paths/chunk_sections.hpp"

namespace h1fmt {
namespace {

class Join {
 public:
  explicit Join(std::span<const GraphChunk* const> chunks) : chunks_(chunks) {}

  GraphWindow run(const HeadText* head) {
    join_nodes();
    window_.graph.edges = joined_edges([](auto& chunk) { return std::span(chunk.graph.edges); });
    window_.unlinked = joined_edges([](auto& chunk) { return std::span(chunk.unlinked); });
    join_pieces();
    join_lines(head);
    return std::move(window_);
  }

 private:
  static constexpr uint32_t kOutside = UINT32_MAX;

  /// A node or a line: its number in the whole, and which one of which chunk it is.
  struct Item {
    uint64_t number;
    uint32_t chunk, index;
    LineRun::Kind kind;
    bool crlf;
  };

  static void sort_distinct(std::vector<Item>& items, const char* rule, const char* fault) {
    // Each chunk's items ascend already, which suits a merge sort.
    if (!std::ranges::is_sorted(items, {}, &Item::number)) {
      std::ranges::stable_sort(items, {}, &Item::number);
    }
    if (std::ranges::adjacent_find(items, {}, &Item::number) != items.end()) corrupt(rule, fault);
  }

  void join_nodes() {
    std::vector<Item> nodes;
    for (uint32_t i = 0; i < chunks_.size(); ++i) {
      const GraphChunk& chunk = *chunks_[i];
      places_.emplace_back(chunk.numbers.size(), kOutside);
      for (uint32_t node = 0; node < chunk.own_nodes; ++node) {
        nodes.push_back({chunk.numbers[node], i, node});
      }
    }
    sort_distinct(nodes, "chunk-nodes", "a node is in two chunks");
    for (const Item& node : nodes) {
      const Graph& graph = chunks_[node.chunk]->graph;
      places_[node.chunk][node.index] = window_.graph.add_node(
          graph.names[node.index], graph.sequence(node.index), graph.lengths[node.index]);
      window_.numbers.push_back(static_cast<uint32_t>(node.number));
    }
    const std::vector<uint32_t>& numbers = window_.numbers;
    for (uint32_t i = 0; i < chunks_.size(); ++i) {
      for (uint32_t guest = chunks_[i]->own_nodes; guest < places_[i].size(); ++guest) {
        const auto found = std::ranges::lower_bound(numbers, chunks_[i]->numbers[guest]);
        if (found == numbers.end() || *found != chunks_[i]->numbers[guest]) continue;
        places_[i][guest] = found - numbers.begin();
      }
    }
  }

  Step placed(uint32_t chunk, Step step) const {
    return make_step(places_[chunk][node_of(step)], is_reverse(step));
  }
  std::optional<Edge> placed(uint32_t chunk, Edge edge) const {
    const std::vector<uint32_t>& places = places_[chunk];
    if (std::max(places[node_of(edge.from)], places[node_of(edge.to)]) == kOutside) return {};
    return Edge{placed(chunk, edge.from), placed(chunk, edge.to)};
  }

  /// The edges that `edges_of` gives of each chunk: canonical, sorted and each once.
  template <class EdgesOf>
  std::vector<Edge> joined_edges(EdgesOf edges_of) const {
    std::vector<Edge> edges;
    for (uint32_t i = 0; i < chunks_.size(); ++i) {
      for (const Edge edge : edges_of(*chunks_[i])) {
        if (const auto inside = placed(i, edge)) edges.push_back(inside->canonical());
      }
    }
    if (!std::ranges::is_sorted(edges)) std::ranges::stable_sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    return edges;
  }

  void join_pieces() {
    std::vector<std::pair<const PathPiece*, uint32_t>> pieces;
    for (uint32_t i = 0; i < chunks_.size(); ++i) {
      for (const PathPiece& piece : chunks_[i]->pieces) pieces.emplace_back(&piece, i);
    }
    std::ranges::sort(pieces, {},
                      [](auto& one) { return std::pair(one.first->path, one.first->first_step); });
    std::pair<uint32_t, uint64_t> reached;
    for (const auto& [piece, chunk] : pieces) {
      const std::pair start(piece->path, piece->first_step);
      if (start < reached) corrupt("chunk-pieces", "two pieces of a path overlap");
      if (window_.pieces.empty() || start != reached) {
        window_.pieces.push_back({piece->path, piece->first_step, piece->offset, piece->before});
      }
      PathPiece& joined = window_.pieces.back();
      joined.after = piece->after;
      const size_t size = joined.steps.size();
      joined.steps.resize(size + piece->steps.size());
      std::ranges::transform(piece->steps, joined.steps.data() + size,
                             [this, from = chunk](Step step) { return placed(from, step); });
      reached = {piece->path, piece->first_step + piece->steps.size()};
    }
  }

  std::vector<Item> sorted_lines() const {
    std::vector<Item> lines;
    for (uint32_t i = 0; i < chunks_.size(); ++i) {
      auto number = chunks_[i]->lines.begin();
      uint32_t nodes = 0, links = 0, others = 0;
      chunks_[i]->text.for_each_line([&](LineRun::Kind kind, bool crlf) {
        uint32_t& count = kind == LineRun::kLink ? links : kind == LineRun::kOther ? others : nodes;
        lines.push_back({*number++, i, count++, kind, crlf});
      });
    }
    sort_distinct(lines, "chunk-lines", "two lines have one number");
    return lines;
  }

  void add_line(const Item& line) {
    GraphText& text = window_.text;
    const GraphText& from = chunks_[line.chunk]->text;
    if (line.kind == LineRun::kOther) {
      text.other_lines.add(from.other_lines[line.index]);
    } else if (line.kind == LineRun::kLink) {
      const std::optional<Edge> link = placed(line.chunk, from.links[line.index]);
      if (!link) return;
      text.links.push_back(*link);
      text.link_tails.add(from.link_tails[line.index]);
    } else {
      if (places_[line.chunk][line.index] != node_lines_++) {
        corrupt("chunk-lines", "the S lines are not in the order of their nodes");
      }
      if (!from.node_tails.empty()) text.node_tails.add(from.node_tails[line.index]);
    }
    text.add_lines(line.kind, line.crlf);
  }

  void join_lines(const HeadText* head) {
    const std::vector<Item> lines = sorted_lines();
    auto next = lines.begin();
    GraphText& text = window_.text;
    if (head != nullptr) {
      text = head->text;
      text.runs.clear();
      text.other_lines = {};
      size_t line = 0, other = 0;
      head->text.for_each_line([&](LineRun::Kind kind, bool crlf) {
        while (next != lines.end() && next->number < head->places[line]) add_line(*next++);
        ++line;
        if (kind == LineRun::kOther) text.other_lines.add(head->text.other_lines[other++]);
        text.add_lines(kind, crlf);
      });
    }
    while (next != lines.end()) add_line(*next++);
    join_runs(text);
  }

  std::span<const GraphChunk* const> chunks_;
  /// By chunk and node: the node's number in the window.
  std::vector<std::vector<uint32_t>> places_;
  uint32_t node_lines_ = 0;
  GraphWindow window_;
};

}  // namespace

GraphWindow join_chunks(std::span<const GraphChunk* const> chunks, const HeadText* head) {
  return Join(chunks).run(head);
}

}  // namespace h1fmt
