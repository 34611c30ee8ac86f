// From what a user asks for to the options that build a matrix's graph.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "graph/dual/references.hpp"
#include "h1fmt/io/graph_shape.hpp"

namespace h1fmt::io {

/// What `dual_options` gives, but with the bases in `references`.
DualOptions settle_options(const MatrixReader& matrix, const GraphShape& shape,
                           const std::optional<std::vector<Region>>& regions, bool with_sequences,
                           References& references);

/// Adds what `DualGraph::options_of` gives for one part of a stored graph.
void add_stored(DualOptions part, DualOptions& whole, References& references);

/// The part of a region that the backbones of `options` can span.
Stretch stretch_of(const Region& region, const DualOptions& options);

}  // namespace h1fmt::io
