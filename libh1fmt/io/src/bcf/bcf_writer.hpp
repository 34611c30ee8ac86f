// Records to a BCF file.
#pragma once

#include <optional>

#include "matrix/records.hpp"

namespace h1fmt::io {

/// BCF declares every name before its first record. A source without `keys` is played once: what
/// follows its first undeclared name goes through a temporary file, and so does all of it if the
/// output is a pipe. `level` is that of `BgzfSink`.
void write_bcf(const RecordSource& source, Output& output, Workers& workers, bool compressed,
               std::optional<int> level = std::nullopt);

}  // namespace h1fmt::io
