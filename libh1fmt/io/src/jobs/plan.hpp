// Every conversion is checked here, once, before any work is done.
#pragma once

#include "matrix/conversion.hpp"

namespace h1fmt::io {

/// The files that the options name, which the output must not be any more than an input.
std::vector<std::string> files_read(const ConvertOptions& options);

/// For a file that has no paths of its own.
void refuse_bubbles(const BubbleChoice& bubbles);

/// Settles the format, and refuses options that make no sense for it or for the source.
Conversion plan(const ConvertOptions& options, const std::string& output, bool has_own_paths);

}  // namespace h1fmt::io
