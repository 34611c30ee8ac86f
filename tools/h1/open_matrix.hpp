// Gives a command the matrix of whatever file it was pointed at.
#pragma once

#include <string>

#include "h1fmt/matrix_reader.hpp"
#include "io/input.hpp"

namespace h1 {

/// A VCF or BCF is first converted to a temporary file.
h1fmt::MatrixReader open_matrix(Input& input, Workers& workers);
h1fmt::MatrixReader open_matrix(const std::string& path);

}  // namespace h1
