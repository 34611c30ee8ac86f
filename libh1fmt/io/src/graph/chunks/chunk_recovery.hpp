// Saves the whole chunks of a damaged graph.
#pragma once

#include "h1fmt/container.hpp"
#include "h1fmt/io/check.hpp"

namespace h1fmt::io {

/// A path that goes through a lost chunk is saved in parts, each named by its range.
Recovery save_chunks(const Salvage& salvage, Sink& out, const Limits& limits);

}  // namespace h1fmt::io
