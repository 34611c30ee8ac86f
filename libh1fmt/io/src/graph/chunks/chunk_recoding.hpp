// From one chunked file to another, a chunk at a time: the chunks keep their nodes.
#pragma once

#include "gfa/chunk_export.hpp"

namespace h1fmt::io {

/// Writes a whole file. The header is never left out.
void recode_chunks(Sink& out, const ChunkReader& reader, const gfa::Omissions& omissions,
                   const GraphOptions& options, Workers& workers);

}  // namespace h1fmt::io
