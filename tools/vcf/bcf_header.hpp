// Makes the header that BCF needs, and refuses values that BCF would change.
#pragma once

#include "vcf/hts_handles.hpp"
#include "vcf/records.hpp"

namespace h1 {

/// Plays the source, and declares each contig, filter and key that its header lacks.
HtsPointer<bcf_hdr_t> make_bcf_header(const RecordSource& source);
[[noreturn]] void refuse_for_bcf(const h1fmt::Record& record, const std::string& cause);

}  // namespace h1
