// Makes the header that BCF needs, and refuses values that BCF would change.
#pragma once

#include "bcf/hts_handles.hpp"
#include "matrix/records.hpp"

namespace h1fmt::io {

/// Plays the source, and declares each contig, filter and key that its header lacks.
HtsPointer<bcf_hdr_t> make_bcf_header(const RecordSource& source);
[[noreturn]] void refuse_for_bcf(const Record& record, const std::string& cause);

}  // namespace h1fmt::io
