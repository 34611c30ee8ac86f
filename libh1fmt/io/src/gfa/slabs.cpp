#include "gfa/slabs.hpp"

#include <type_traits>

#include "gfa/parser.hpp"
#include "h1fmt/graph_chunks.hpp"

namespace h1fmt::gfa {
namespace {

/// Calls `visit` with each string and vector of a slab.
template <class Visit>
void for_each_array(Graph& graph, GraphText& text, Visit visit) {
  for (StringList* list :
       {&graph.names, &graph.sequences, &text.node_tails, &text.link_tails, &text.other_lines}) {
    visit(list->text);
    visit(list->ends);
  }
  visit(graph.lengths);
  visit(text.links);
  visit(text.runs);
}

void append(StringList& list, const StringList& more) {
  for (size_t i = 0; i < more.size(); ++i) list.add(more[i]);
}

}  // namespace

Slabs slabs_of(const Document& document) {
  const Graph& graph = document.graph;
  const GraphText& text = document.text;
  return {graph.node_count(), graph.sequences.text.size(), [&](const SlabVisitor& visit) {
            visit({graph, text, [&](size_t link) {
                     return std::string(graph.names[node_of(text.links[link].to)]);
                   }});
          }};
}

void gather(const Slabs& slabs, Document& document) {
  Graph& graph = document.graph;
  GraphText& text = document.text;
  slabs.play([&](const Slab& slab) {
    append(graph.names, slab.graph.names);
    append(graph.sequences, slab.graph.sequences);
    graph.lengths.insert(graph.lengths.end(), slab.graph.lengths.begin(), slab.graph.lengths.end());
    append(text.node_tails, slab.text.node_tails);
    text.links.insert(text.links.end(), slab.text.links.begin(), slab.text.links.end());
    append(text.link_tails, slab.text.link_tails);
    append(text.other_lines, slab.text.other_lines);
    for (const LineRun& run : slab.text.runs) text.add_lines(run.kind, run.crlf, run.count);
  });
  graph.edges = text.links;
  join_runs(text);
}

void SlabShelf::take(Graph& graph, GraphText& text) {
  for_each_array(graph, text, [&](auto& array) {
    places_.push_back(
        shelf_.put({reinterpret_cast<const char*>(array.data()), array.size() * sizeof array[0]}));
    std::remove_reference_t<decltype(array)>().swap(array);
  });
}

void SlabShelf::play(const std::function<void(Graph&, GraphText&)>& visit) const {
  Graph graph;
  GraphText text;
  for (auto place = places_.begin(); place != places_.end();) {
    for_each_array(graph, text, [&](auto& array) {
      const std::string bytes = shelf_.get(*place++);
      array.resize(bytes.size() / sizeof array[0]);
      bytes.copy(reinterpret_cast<char*>(array.data()), bytes.size());
    });
    visit(graph, text);
  }
}

}  // namespace h1fmt::gfa
