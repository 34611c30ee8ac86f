// How a matrix is made into a graph.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "h1fmt/dual.hpp"
#include "h1fmt/io/selection.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

/// What is left unset follows an .h2p's own graph, or else the defaults of `DualOptions`.
struct GraphShape {
  /// A FASTA file, which gives the backbones their bases.
  std::string reference;
  std::optional<GraphMode> mode;
  std::optional<uint64_t> tile;

  bool is_set() const { return !reference.empty() || mode || tile; }
};

/// The regions chosen; nothing if there is no choice.
std::optional<std::vector<Region>> regions_of(const RegionChoice& choice,
                                              const MatrixReader& matrix,
                                              const Context& context = current_context());
Cohort::Selection selection_of(const std::optional<std::vector<Region>>& regions);

/// Where the shape is silent, an .h2p's own graph is followed: its mode, its backbones, and with
/// `with_sequences` their bases.
DualOptions dual_options(const MatrixReader& matrix, const GraphShape& shape,
                         const std::optional<std::vector<Region>>& regions, bool with_sequences,
                         const Context& context = current_context());

}  // namespace h1fmt::io
#pragma GCC visibility pop
