// Files on http(s) and S3.
#pragma once

#include <memory>
#include <string>

#include "h1fmt/io.hpp"

namespace h1 {

/// Reads by range requests, through htslib.
std::shared_ptr<h1fmt::Source> open_remote(const std::string& url);

}  // namespace h1
