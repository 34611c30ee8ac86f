// Checks of a whole file, at the text level. Each throws at the first fault.
#pragma once

#include "h1fmt/matrix_reader.hpp"
#include "io/workers.hpp"

namespace h1 {

/// Decodes every section of the block, and compares its text with its hash.
void check_block(h1fmt::Block& block, size_t samples);
/// Every checksum, and then every rule of the specification.
void check_file(const h1fmt::Container& file, Workers& workers);

}  // namespace h1
