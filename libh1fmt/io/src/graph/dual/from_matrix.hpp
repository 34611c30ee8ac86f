// From a matrix to its graph, as .h2p or GFA.
#pragma once

#include "matrix/conversion.hpp"

namespace h1fmt::io {

/// Writes the selected part of a matrix.
void write_dual(const MatrixReader& origin, const Conversion& conversion, Workers& workers);
/// The same from VCF or BCF.
void write_dual(Input& input, const Conversion& conversion, Workers& workers);

}  // namespace h1fmt::io
