// Writing, reading, checking and recovering the graph sections of an .h2p file.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "h1fmt/container.hpp"
#include "h1fmt/graph.hpp"
#include "h1fmt/row.hpp"

namespace h1fmt {
/// A fitted Markov–Huffman model.
class Codebooks;
}  // namespace h1fmt

#pragma GCC visibility push(default)
namespace h1fmt {

/// The parameters of the paper's Markov–Huffman coder.
struct MarkovOptions {
  static constexpr uint64_t kAlphaOne = 1'000'000;
  static constexpr uint64_t kMaxAlpha = 1000 * kAlphaOne;

  uint64_t alpha = kAlphaOne;  ///< The smoothing, in millionths.
  bool force_stop = true;
  bool escape = false;
  bool operator==(const MarkovOptions&) const = default;
};

struct GraphOptions {
  Profile profile = Profile::kCompact;
  MarkovOptions markov;  ///< For the direct profile.
  /// Codes the paths with these, if they can express them all, in place of fitting new ones.
  std::shared_ptr<const Codebooks> codebooks;
  /// The most paths and steps in a batch, or 0 for the profile's. A longer path has its own batch.
  uint64_t batch_paths = 0, batch_steps = 0;
};

struct GraphSummary {
  uint64_t edges = 0, paths = 0, steps = 0;
  /// The edges that paths cross though the graph lacks them, in canonical spelling.
  std::vector<Edge> unlinked;
  /// Whether `GraphOptions::codebooks` were used.
  bool kept_codebooks = false;
};

/// Adds a graph's sections to `out`, which the caller may add more to, and must finish.
/// `paths` is played twice, and one batch of it is held at a time; if it is null, the file gets no
/// path sections. `text` may be partly filled, or empty: see `GraphText::complete`.
GraphSummary write_graph(ContainerWriter& out, const Graph& graph, GraphText text,
                         const PathSource& paths, const GraphOptions& options = {});

/// Reads sections as they are needed, and keeps what it has read: use one for each thread.
class GraphReader {
 public:
  explicit GraphReader(Container container);
  GraphReader(GraphReader&&) noexcept;
  ~GraphReader();

  const Container& container() const;
  /// Names, lengths and edges; sequences are certain only after `graph_with_sequences`.
  const Graph& graph();
  const Graph& graph_with_sequences();
  /// The total length of the stored sequences.
  uint64_t bases();
  const EdgeMap& edge_map();
  /// Complete, even if the file has no text section.
  const GraphText& text();
  /// For overlaps and headers. Unlike `text`, it never decodes paths to derive tags from them.
  GraphText text_without_node_tails();

  /// False if the writer was given no `PathSource`. There are then no paths to read.
  bool stores_paths() const;
  const std::vector<PathInfo>& paths();
  /// The paths with this label; failing that, those that `PathInfo::matches` it.
  std::vector<uint32_t> find_paths(std::string_view name);
  /// Decodes no more than the path's batch, up to the path. Valid until the next path is read.
  std::span<const Step> steps(uint32_t path);
  /// All the paths. The reader must outlive the result, and stay where it is.
  PathSource path_source();

  /// The paths that cross an edge, either way, or visit a node: a row as wide as `paths()`.
  Row paths_on_edge(Edge edge);
  Row paths_on_node(uint32_t node);

  /// Null unless the paths are Markov–Huffman coded. Chunks and parts have no codebooks in common.
  std::shared_ptr<const Codebooks> codebooks();
  std::optional<MarkovOptions> markov_options();
  /// The bytes on disk of the path list, the codebooks and the coded paths.
  uint64_t path_bytes() const;

  /// Decodes every graph section and checks each against the others. Throws at the first fault.
  void validate();

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

struct GraphRecovery {
  uint64_t saved_paths = 0;
  std::vector<std::string> lost_paths;  ///< Their labels.
  /// Other losses, each a phrase such as "the sequences of 12 nodes".
  std::vector<std::string> other_losses;

  bool complete() const { return lost_paths.empty() && other_losses.empty(); }
};

/// Adds to `out` the graph and every whole batch of paths in a damaged file. Throws, before it
/// adds anything, if the nodes and edges themselves are lost.
GraphRecovery recover_graph(const Salvage& salvage, ContainerWriter& out,
                            const Limits& limits = {});

}  // namespace h1fmt
#pragma GCC visibility pop
