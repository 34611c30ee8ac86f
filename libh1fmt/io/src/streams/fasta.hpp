// Reads reference sequences, with no index and writing nothing beside the file.
#pragma once

#include <functional>
#include <string>

#include "h1fmt/io.hpp"
#include "streams/input.hpp"

namespace h1fmt::io {

/// Asks `open` for each sequence in turn where its bases are to go, in the case in which they are
/// written; null passes them over.
void read_fasta(Input& input, const std::function<Sink*(const std::string& name)>& open);

}  // namespace h1fmt::io
