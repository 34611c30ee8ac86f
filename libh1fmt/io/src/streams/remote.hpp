// Files on http(s) and S3, through htslib.
#pragma once

#include <memory>
#include <string>

#include "h1fmt/io.hpp"
#include "streams/decoders.hpp"

namespace h1fmt::io {

/// The whole file in one request. It throws rather than end early.
std::shared_ptr<ByteStream> open_download(const std::string& url);
/// Random access by range requests, or to a temporary copy if the server takes none.
std::shared_ptr<Source> open_remote(const std::string& url);

}  // namespace h1fmt::io
