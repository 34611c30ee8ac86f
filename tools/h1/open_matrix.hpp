// Gives a command the matrix of whatever file it was pointed at.
#pragma once

#include <optional>
#include <string>

#include "h1fmt/matrix_reader.hpp"
#include "io/input.hpp"

namespace h1 {

struct LoadedGraph;

/// An input, with random access if it is an .h1m or .h2p.
struct OpenedFile {
  explicit OpenedFile(Input& opened);

  bool is_variants() const;
  /// Whether it is a GFA, or an .h2p that was made from one.
  bool has_own_paths() const;
  LoadedGraph graph() const;
  /// A VCF or BCF is first converted to a temporary file, as are the bubbles of a graph that has
  /// its own paths.
  h1fmt::MatrixReader matrix(Workers& workers, const std::string& ref_path = {}) const;

  Input& input;
  std::optional<h1fmt::Container> container;
};

h1fmt::MatrixReader open_matrix(Input& input, Workers& workers);
h1fmt::MatrixReader open_matrix(const std::string& path);

}  // namespace h1
