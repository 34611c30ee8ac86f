#include <algorithm>

#include "h1fmt/graph_file.hpp"
#include "paths/batch.hpp"
#include "paths/path_index.hpp"
#include "paths/write/census.hpp"
#include "sequences/dna.hpp"

namespace h1fmt {
namespace {

void check_graph(const Graph& graph) {
  if (graph.names.size() != graph.lengths.size() ||
      (!graph.sequences.empty() && graph.sequences.size() != graph.lengths.size())) {
    misuse("the graph's names, lengths and sequences differ in number");
  }
}

/// Larger batches compress better; smaller ones give one path sooner, in less memory.
std::vector<uint32_t> plan_batches(const std::vector<PathInfo>& paths,
                                   const GraphOptions& options) {
  const bool direct = options.profile == Profile::kDirect;
  const bool archive = options.profile == Profile::kArchive;
  const uint64_t most_paths = options.batch_paths > 0 ? options.batch_paths : direct ? 1024 : 256;
  const uint64_t most_steps = options.batch_steps > 0 ? options.batch_steps
                              : archive               ? 1 << 24
                                                      : 1 << 22;
  std::vector<uint32_t> bounds = {0};
  uint64_t steps = 0;
  for (uint32_t path = 0; path < paths.size(); ++path) {
    within_limit(paths[path].steps, Limits().path_steps, "steps in a path");
    const uint32_t taken = path - bounds.back();
    if (taken > 0 && (taken == most_paths || steps + paths[path].steps > most_steps)) {
      bounds.push_back(path);
      steps = 0;
    }
    steps += paths[path].steps;
  }
  if (!paths.empty()) bounds.push_back(within_limit(paths.size(), Limits().haplotypes, "paths"));
  return bounds;
}

void write_batches(ContainerWriter& out, const PathList& list, const EdgeMap& edges,
                   const Codebooks* codebooks, const PathSource& paths) {
  BatchEncoder encoder(list, edges, codebooks);
  std::optional<PathIndexBuilder> index;
  if (codebooks != nullptr) index.emplace(edges);
  uint64_t batch = 0;
  paths([&](const PathInfo&, std::span<const Step> steps) {
    if (!steps.empty() &&
        node_of(*std::max_element(steps.begin(), steps.end())) >= edges.node_count()) {
      misuse("a path changed between passes");
    }
    const std::optional<Section> section = encoder.add(steps);
    if (index) index->add(steps);
    if (!section) return;
    out.add(*section);
    if (index) out.add(index->finish_batch(batch++));
  });
  if (!encoder.done()) misuse("the paths changed between passes");
}

}  // namespace

GraphSummary write_graph(ContainerWriter& out, const Graph& graph, GraphText text,
                         const PathSource& paths, const GraphOptions& options) {
  check_graph(graph);
  Census census(graph, paths);
  const EdgeMap& edges = census.edges;
  GraphSummary summary;
  for (uint32_t edge = 0; edge < edges.edges().size(); ++edge) {
    if (!edges.is_linked(edge)) summary.unlinked.push_back(edges.edges()[edge]);
  }
  summary.edges = edges.edges().size() - summary.unlinked.size();
  summary.paths = census.paths.size();
  for (const PathInfo& path : census.paths) summary.steps += path.steps;

  text.complete(graph, census.paths);

  std::shared_ptr<const Codebooks> codebooks;
  if (paths && options.profile == Profile::kDirect) {
    summary.kept_codebooks = options.codebooks && options.codebooks->can_code(census);
    codebooks = summary.kept_codebooks
                    ? options.codebooks
                    : std::make_shared<Codebooks>(Codebooks::fit(census, options.markov));
  }
  PathList list{codebooks ? PathCodec::kMarkovHuffman : PathCodec::kHaplotype,
                std::move(census.paths)};
  list.bounds = plan_batches(list.paths, options);

  // The batches come last, so that a file cut among them has all that the whole ones need.
  out.add(pack_topology(graph, edges, options.profile));
  if (paths) out.add(pack_path_list(list, options.profile));
  if (codebooks) out.add(Section::pack(kCodebookSection, codebooks->serialize(), Codec::kZstd));
  const std::string_view bases = graph.sequences.text;
  for (uint64_t first = 0; first < bases.size(); first += kMaxDnaPiece) {
    out.add(pack_sequence_piece(first, bases.substr(first, kMaxDnaPiece), options.profile));
  }
  out.add(pack_text(text, graph, edges, census.visits(), options.profile));
  if (paths) write_batches(out, list, edges, codebooks.get(), paths);
  return summary;
}

}  // namespace h1fmt
