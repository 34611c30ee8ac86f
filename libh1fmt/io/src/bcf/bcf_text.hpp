// BCF as VCF text that holds every value: htslib's own text cuts floats to six digits.
#pragma once

#include <memory>

#include "streams/input.hpp"

namespace h1fmt::io {

/// `input` must outlive the stream.
std::unique_ptr<ByteStream> open_bcf_as_text(Input& input);

}  // namespace h1fmt::io
