// A BCF file to records.
#pragma once

#include "matrix/records.hpp"

namespace h1fmt::io {

/// The header is read at once. Both arguments must outlive the source.
RecordSource read_bcf(Input& input, Workers& workers);

}  // namespace h1fmt::io
