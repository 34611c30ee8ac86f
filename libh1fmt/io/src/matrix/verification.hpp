// What --verify does before and after a matrix is written.
#pragma once

#include "h1fmt/selection.hpp"
#include "matrix/records.hpp"

namespace h1fmt::io {

/// Checks the text hash of each block that the selection touches. A note counts those without one.
void verify_blocks(const MatrixReader& reader, const Selection& selection, Workers& workers);

/// Reads a VCF or BCF, plays the source again, and throws where they differ: a VCF in any byte, and
/// a BCF in a value.
void verify_written(const std::string& path, const RecordSource& source, Workers& workers);

}  // namespace h1fmt::io
