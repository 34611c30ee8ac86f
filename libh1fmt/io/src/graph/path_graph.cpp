// A graph's own paths, for a caller that wants them all.
#include <algorithm>

#include "gfa/reference.hpp"
#include "graph/to_matrix.hpp"
#include "h1fmt/io/haplotypes.hpp"
#include "streams/naming.hpp"

namespace h1fmt::io {

struct PathGraph::State {
  LoadedGraph graph;
  BubbleChoice bubbles;
  BubbleOptions options;
};

namespace {

BubbleOptions find_reference(const LoadedGraph& graph, const BubbleChoice& choice) {
  if (graph.path_infos.empty()) return {};
  try {
    return about_file(graph.name, [&] {
      return gfa::anchor(graph, choice.ref_paths.empty() ? "" : choice.ref_paths.back(), false);
    });
  } catch (const Error& error) {
    // Overlaps and jumps leave a graph without coordinates, but it still has paths.
    if (error.kind() != ErrorKind::kCorrupt || !error.rule().empty()) throw;
    return {std::vector<bool>(graph.path_infos.size())};
  }
}

}  // namespace

PathGraph::PathGraph(const File& file, const PathRequest& request) {
  const ContextScope scope(file.context());
  if (!file.has_own_paths()) misuse(file.name() + " has no paths of its own");
  State state{load_graph(file), request.bubbles};
  if (request.regions.is_set()) {
    select_regions(state.graph, request.regions, request.bubbles);
    // The paths now have other ranges in their names.
    for (std::string& name : state.bubbles.ref_paths) name = PathName({.name = name}).stem;
  }
  state.options = find_reference(state.graph, state.bubbles);
  state_ = std::make_shared<const State>(std::move(state));
}

const Graph& PathGraph::graph() const { return state_->graph.graph; }
const std::vector<PathInfo>& PathGraph::paths() const { return state_->graph.path_infos; }
const PathSource& PathGraph::source() const { return state_->graph.paths; }
const std::vector<bool>& PathGraph::is_reference() const { return state_->options.is_reference; }
bool PathGraph::has_escaped_names() const { return state_->options.escaped_names; }

MatrixReader PathGraph::matrix(const Context& context) const {
  const ContextScope scope(context);
  Workers workers(1);
  return matrix_of(state_->graph, state_->bubbles, workers);
}

}  // namespace h1fmt::io
