// A graph's own paths, for a caller that wants them all.
#include <algorithm>
#include <optional>

#include "gfa/reference.hpp"
#include "graph/graph_query.hpp"
#include "graph/to_matrix.hpp"
#include "h1fmt/io/haplotypes.hpp"
#include "streams/naming.hpp"

namespace h1fmt::io {

struct PathGraph::State {
  Workers workers{1};
  RegionChoice regions;
  std::optional<GraphQuery> query;  ///< If there are regions.
  LoadedGraph graph;
  BubbleChoice bubbles;
  BubbleOptions options;
};

namespace {

BubbleOptions find_reference(const LoadedGraph& graph, const BubbleChoice& choice) {
  if (graph.path_infos.empty()) return {};
  try {
    return about_file(graph.name, [&] { return gfa::anchor(graph, choice.ref_paths, false); });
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
  auto state = std::make_shared<State>();
  state->regions = request.regions;
  state->bubbles = request.bubbles;
  if (request.regions.is_set()) {
    state->graph =
        state->query.emplace(file, request.bubbles, state->workers).part(request.regions, false);
    // The paths now have other ranges in their names.
    for (std::string& name : state->bubbles.ref_paths) name = PathName({.name = name}).stem;
  } else {
    state->graph = load_graph(file);
  }
  state->options = find_reference(state->graph, state->bubbles);
  state_ = std::move(state);
}

const Graph& PathGraph::graph() const { return state_->graph.graph; }
const std::vector<PathInfo>& PathGraph::paths() const { return state_->graph.path_infos; }
const PathSource& PathGraph::source() const { return state_->graph.paths; }
const std::vector<bool>& PathGraph::is_reference() const { return state_->options.is_reference; }
bool PathGraph::has_escaped_names() const { return state_->options.escaped_names; }

MatrixReader PathGraph::matrix(const Context& context) const {
  const ContextScope scope(context);
  if (state_->query) return state_->query->matrix(state_->regions, {});
  Workers workers(1);
  return matrix_of(state_->graph, state_->bubbles, workers);
}

}  // namespace h1fmt::io
