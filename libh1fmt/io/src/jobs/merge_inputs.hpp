// Any number of matrices, open together.
#pragma once

#include <string>
#include <vector>

#include "h1fmt/io/file.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

/// `first` is `paths[0]`, already open. However many there are, they take a few descriptors, and a
/// block of each fits in memory.
std::vector<MatrixReader> open_matrices(const File& first, const std::vector<std::string>& paths,
                                        Workers& workers);

}  // namespace h1fmt::io
