// Builds a damaged file's graph anew, from its matrix and what is left of its shape and bases.
#pragma once

#include <string>
#include <vector>

#include "h1fmt/matrix_reader.hpp"

namespace h1fmt::io {

/// Writes `matrix`, which was saved from the file, as an .h2p. Returns what the graph has lost.
std::vector<std::string> rebuild_dual(const MatrixReader& matrix, const Salvage& salvage,
                                      Sink& sink);

}  // namespace h1fmt::io
