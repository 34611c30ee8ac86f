// The check of one block, which recovery shares with validation.
#pragma once

#include "h1fmt/matrix_reader.hpp"

namespace h1fmt::io {

/// Decodes every section of the block, and compares its text with its hash.
void check_block(Block& block, size_t samples);
}  // namespace h1fmt::io
