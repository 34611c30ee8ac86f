// GraphReader shows one graph, however the file stores it. A whole graph's sections are decoded
// here, each when it is first needed. For a graph in chunks or in parts, JoinedChunks or
// JoinedParts gives the nodes, the edges and the paths, in the numbers of the whole.
#include <algorithm>

#include "graphs/joined_chunks.hpp"
#include "graphs/joined_parts.hpp"
#include "graphs/parts.hpp"
#include "h1fmt/graph_file.hpp"
#include "paths/batch.hpp"
#include "paths/path_index.hpp"
#include "sequences/dna.hpp"

namespace h1fmt {

/// Each accessor reads its sections on first use.
struct GraphReader::State {
  explicit State(Container opened)
      : stored(std::move(opened)), file(has_parts(stored) ? stored.only({}) : stored) {
    if (has_parts(stored)) parts.emplace(stored, topology_.emplace());
    if (ChunkReader::is_in(file)) chunks.emplace(file);
    for (const SectionEntry& entry : file.sections()) {
      if (!entry.known()) continue;
      if (entry.type == kSequenceSection) pieces.push_back(entry);
      if (entry.type == kBatchSection) batches.push_back(entry);
      if (entry.type == kPathIndexSection) indexes.push_back(entry);
    }
  }

  Topology& topology() {
    if (!topology_ && chunks) topology_ = chunks->topology();
    if (!topology_) {
      topology_ = file.decode(file.require(kGraphSection), [&](std::string_view payload) {
        return parse_topology(payload, file.limits());
      });
    }
    return *topology_;
  }

  const PathList& list() {
    if (list_) return *list_;
    if (file.find(kPathListSection) == nullptr && batches.empty() && indexes.empty()) {
      return list_.emplace();
    }
    return list_.emplace(file.decode(file.require(kPathListSection), [&](std::string_view payload) {
      PathList parsed = parse_path_list(payload, file.limits());
      if (batches.size() != parsed.batches() ||
          (!indexes.empty() && indexes.size() != batches.size())) {
        corrupt("path-batches", "the file does not hold the batches that its path list names");
      }
      return parsed;
    }));
  }

  const std::vector<PathInfo>& paths() {
    if (parts) return parts->paths();
    return chunks ? chunks->reader().paths() : list().paths;
  }

  const std::shared_ptr<const Codebooks>& codebooks() {
    if (!codebooks_ && list().codec == PathCodec::kMarkovHuffman) {
      const EdgeMap& edges = topology().edges;
      codebooks_ = file.decode(file.require(kCodebookSection), [&](std::string_view payload) {
        return std::make_shared<Codebooks>(Codebooks::parse(payload, edges));
      });
    }
    return codebooks_;
  }

  std::span<const Step> steps(uint32_t path) {
    if (path >= paths().size()) misuse("the graph has no path " + std::to_string(path));
    if (parts) return parts->steps(path);
    if (chunks) return chunks->steps(path, topology().edges);
    const std::vector<uint32_t>& bounds = list().bounds;
    BatchDecoder& decoder =
        decoder_ ? *decoder_ : decoder_.emplace(list(), topology().edges, codebooks().get());
    const size_t batch = std::upper_bound(bounds.begin(), bounds.end(), path) - bounds.begin() - 1;
    return file.blame(batches[batch], [&] {
      if (!decoder.is_open(batch)) {
        decoder.open(batch, file.read(batches[batch]).unpack(file.limits()));
      }
      return decoder.path(path);
    });
  }

  void load_sequences() {
    Topology& nodes = topology();
    if (parts || !nodes.graph.sequences.empty()) return;
    if (chunks) {
      nodes.graph.sequences = chunks->sequences();
      return;
    }
    std::string bases;
    bases.reserve(std::min(nodes.bases(), kMaxDnaPiece));
    for (const SectionEntry& entry : pieces) {
      file.decode(entry, [&](std::string_view payload) {
        append_sequence_piece(payload, nodes.bases(), file.limits(), bases);
      });
    }
    file.blame(file.require(kGraphSection), [&] {
      if (bases.size() != nodes.bases()) corrupt("sequence-cover", "sequences are missing");
    });
    nodes.graph.sequences = {std::move(bases), nodes.sequence_ends};
  }

  std::vector<uint64_t> count_visits() {
    std::vector<uint64_t> visits(topology().graph.node_count());
    for (uint32_t path = 0; path < list().paths.size(); ++path) {
      for (const Step step : steps(path)) ++visits[node_of(step)];
    }
    return visits;
  }

  /// The paths that the stored index has on any of these edges.
  std::vector<uint32_t> look_up(std::vector<uint32_t> edges) {
    std::sort(edges.begin(), edges.end());
    std::vector<uint32_t> found;
    for (size_t batch = 0; batch < list().batches(); ++batch) {
      file.decode(indexes[batch], [&](std::string_view payload) {
        read_path_index(payload, batch, list().batch(batch).size(), topology().edges.edges().size(),
                        &edges, [&](uint32_t, std::span<const uint32_t> row) {
                          for (const uint32_t path : row)
                            found.push_back(list().bounds[batch] + path);
                        });
      });
    }
    return found;
  }

  Row to_row(std::vector<uint32_t> found) {
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return {static_cast<uint32_t>(paths().size()), std::move(found)};
  }

  /// What was opened, and what is read here: nothing, if the graph is stored in parts.
  Container stored, file;
  std::optional<JoinedParts> parts;
  /// Set if the graph is stored in chunks. The file then has none of the other sections.
  std::optional<JoinedChunks> chunks;
  std::vector<SectionEntry> pieces, batches, indexes;
  std::optional<GraphText> text;

 private:
  std::optional<Topology> topology_;
  std::optional<PathList> list_;
  std::shared_ptr<const Codebooks> codebooks_;
  std::optional<BatchDecoder> decoder_;
};

GraphReader::GraphReader(Container container)
    : state_(std::make_unique<State>(std::move(container))) {}
GraphReader::GraphReader(GraphReader&&) noexcept = default;
GraphReader::~GraphReader() = default;

const Container& GraphReader::container() const { return state_->stored; }
const Graph& GraphReader::graph() { return state_->topology().graph; }
const EdgeMap& GraphReader::edge_map() { return state_->topology().edges; }
const std::vector<PathInfo>& GraphReader::paths() { return state_->paths(); }
std::span<const Step> GraphReader::steps(uint32_t path) { return state_->steps(path); }
std::shared_ptr<const Codebooks> GraphReader::codebooks() { return state_->codebooks(); }

uint64_t GraphReader::bases() {
  return state_->chunks ? state_->chunks->reader().bases() : state_->topology().bases();
}

bool GraphReader::stores_paths() const {
  if (state_->parts) return state_->parts->stores_paths();
  if (state_->chunks) return state_->chunks->reader().stores_paths();
  return state_->file.find(kPathListSection) != nullptr;
}

const Graph& GraphReader::graph_with_sequences() {
  state_->load_sequences();
  return graph();
}

const GraphText& GraphReader::text() {
  State& state = *state_;
  if (state.text) return *state.text;
  if (state.chunks) return state.text.emplace(state.chunks->text(true));
  const SectionEntry* entry = state.file.find(kTextSection);
  if (entry == nullptr) {
    GraphText plain;
    plain.complete(graph_with_sequences(), paths());
    return state.text.emplace(std::move(plain));
  }
  return state.text.emplace(state.file.decode(*entry, [&](std::string_view payload) {
    return parse_text(
        payload, state.topology(), paths(), [&] { return state.count_visits(); },
        state.file.limits());
  }));
}

GraphText GraphReader::text_without_node_tails() {
  if (state_->chunks) return state_->chunks->text(false);
  const SectionEntry* entry = state_->file.find(kTextSection);
  if (entry == nullptr) return text();
  return state_->file.decode(*entry, [&](std::string_view payload) {
    return parse_text(payload, state_->topology(), paths(), nullptr, container().limits());
  });
}

std::vector<uint32_t> GraphReader::find_paths(std::string_view name) {
  std::vector<uint32_t> exact, partial;
  for (uint32_t path = 0; path < paths().size(); ++path) {
    const PathInfo& info = paths()[path];
    if (!info.matches(name)) continue;
    partial.push_back(path);
    // A walk that starts at 0 has its contig's name for a label, which names all the fragments.
    if (!info.is_walk && info.name == name) exact.push_back(path);
  }
  return exact.empty() ? partial : exact;
}

PathSource GraphReader::path_source() {
  return [this](const PathVisitor& visit) {
    for (uint32_t path = 0; path < paths().size(); ++path) visit(paths()[path], steps(path));
  };
}

Row GraphReader::paths_on_edge(Edge edge) {
  const EdgeMap& edges = edge_map();
  if (node_of(std::max(edge.from, edge.to)) >= edges.node_count())
    misuse("the graph has no such node");
  const uint32_t arc = edges.find_arc(edge.from, edge.to);
  if (arc == EdgeMap::kNoArc) return state_->to_row({});
  if (state_->parts) {
    return state_->to_row(state_->parts->ask(node_of(edge.from), [&](GraphReader& part, Step by) {
      return part.paths_on_edge({edge.from - by, edge.to - by});
    }));
  }
  if (!state_->indexes.empty()) return state_->to_row(state_->look_up({edges.arcs()[arc].edge}));
  const auto crosses = [&](Step from, Step to) {
    return Edge{from, to} == edge || Edge{from, to} == edge.reversed();
  };
  std::vector<uint32_t> found;
  for (uint32_t path = 0; path < paths().size(); ++path) {
    const auto walk = steps(path);
    if (std::adjacent_find(walk.begin(), walk.end(), crosses) != walk.end()) found.push_back(path);
  }
  return state_->to_row(std::move(found));
}

Row GraphReader::paths_on_node(uint32_t node) {
  const EdgeMap& edges = edge_map();
  if (node >= edges.node_count()) misuse("the graph has no such node");
  if (state_->chunks) return state_->to_row(state_->chunks->visitors(node, graph().names[node]));
  if (state_->parts) {
    return state_->to_row(state_->parts->ask(
        node, [&](GraphReader& part, Step by) { return part.paths_on_node(node - node_of(by)); }));
  }
  const bool indexed = !state_->indexes.empty();
  std::vector<uint32_t> found;
  if (indexed) {
    std::vector<uint32_t> touching;
    for (uint32_t arc = edges.first_arc(make_step(node));
         arc < edges.first_arc(make_step(node + 1)); ++arc) {
      touching.push_back(edges.arcs()[arc].edge);
    }
    found = state_->look_up(std::move(touching));
  }
  for (uint32_t path = 0; path < paths().size(); ++path) {
    // A path of one step crosses no edge, so the index does not have it.
    if (indexed && paths()[path].steps != 1) continue;
    const auto walk = steps(path);
    if (std::any_of(walk.begin(), walk.end(), [&](Step step) { return node_of(step) == node; })) {
      found.push_back(path);
    }
  }
  return state_->to_row(std::move(found));
}

std::optional<MarkovOptions> GraphReader::markov_options() {
  if (state_->parts) return state_->parts->markov_options();
  if (state_->chunks) return state_->chunks->reader().markov_options();
  if (!codebooks()) return std::nullopt;
  return codebooks()->options();
}

uint64_t GraphReader::path_bytes() const {
  if (state_->chunks) return chunked_path_bytes(state_->file);
  uint64_t bytes = 0;
  for (const SectionEntry& entry : container().sections()) {
    if (entry.type == kPathListSection || entry.type == kCodebookSection ||
        entry.type == kBatchSection) {
      bytes += entry.size_on_disk();
    }
  }
  return bytes;
}

void GraphReader::validate() {
  State& state = *state_;
  if (state.parts) return state.parts->validate();
  if (state.chunks) return state.chunks->reader().validate();
  graph_with_sequences();
  codebooks();
  const PathList& list = state.list();
  std::optional<PathIndexBuilder> index;
  if (!state.indexes.empty()) index.emplace(edge_map());
  for (size_t batch = 0; batch < list.batches(); ++batch) {
    // Neither codec can decode a step that is off the edge map without throwing.
    for (uint32_t path = list.bounds[batch]; path < list.bounds[batch + 1]; ++path) {
      const auto walk = steps(path);
      if (index) index->add(walk);
    }
    if (!index) continue;
    state.file.decode(state.indexes[batch],
                      [&](std::string_view payload) { index->check_batch(batch, payload); });
  }
  text();
}

}  // namespace h1fmt
