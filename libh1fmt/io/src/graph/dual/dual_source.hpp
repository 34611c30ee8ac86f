// A matrix's graph, one part at a time, whether it is stored or has to be built.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "graph/dual/references.hpp"
#include "h1fmt/dual_parts.hpp"
#include "h1fmt/io/graph_shape.hpp"

namespace h1fmt::io {

class DualSource {
 public:
  /// The graph that an .h2p has. `matrix` is that file's, in any profile.
  DualSource(MatrixReader matrix, const Container& file);
  /// Of the records of `matrix` that `selection` takes. `options` has its bases in `references`.
  DualSource(MatrixReader matrix, Cohort::Selection selection, DualOptions options,
             std::unique_ptr<References> references);

  const MatrixReader& matrix() const { return matrix_; }
  /// At least 1.
  size_t size() const { return contigs_.size(); }
  /// Shows each part with its number, and holds none after that. Call it once.
  void play(const std::function<void(const DualGraph&, size_t number)>& visit);
  /// Writes the matrix and the graph as an .h2p. `visit` sees each part before it is written.
  void write(Sink& out, const GraphOptions& options,
             const std::function<void(const DualGraph&, size_t number)>& visit = nullptr);

 private:
  void plan();
  DualGraph build(const std::vector<std::string>& contigs, uint64_t nodes_before);

  MatrixReader matrix_;
  std::vector<std::vector<std::string>> contigs_;
  std::vector<DualPart> stored_;
  Cohort::Selection selection_;
  DualOptions options_;
  std::unique_ptr<References> references_;
};

/// The graph of `matrix`, which is `origin` or was selected from it. `origin` lends it its shape
/// and its bases, as in `dual_options`.
DualSource shaped_graph(MatrixReader matrix, const MatrixReader& origin, const GraphShape& shape,
                        const std::optional<std::vector<Region>>& regions, bool with_sequences,
                        Cohort::Selection selection = {});

}  // namespace h1fmt::io
