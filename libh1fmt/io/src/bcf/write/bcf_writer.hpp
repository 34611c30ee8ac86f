// Records to a BCF file.
#pragma once

#include <optional>

#include "matrix/records.hpp"
#include "streams/draft.hpp"

namespace h1fmt::io {

/// BCF declares every name and type before its first record. If a record does not fit them, all
/// the records are surveyed, and the draft starts again under a header that holds for them.
/// `level` is that of `BgzfSink`.
void write_bcf(const RecordSource& source, Draft& draft, Workers& workers, bool compressed,
               std::optional<int> level = std::nullopt);

}  // namespace h1fmt::io
