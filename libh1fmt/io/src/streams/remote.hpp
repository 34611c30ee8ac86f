// Random access to a file on http(s) or S3.
#pragma once

#include <memory>

#include "h1fmt/io.hpp"
#include "streams/download.hpp"

namespace h1fmt::io {

/// Goes on from a download that has begun: by range requests, or with a temporary copy if the
/// server takes none.
std::shared_ptr<Source> open_remote(Download& download);

}  // namespace h1fmt::io
