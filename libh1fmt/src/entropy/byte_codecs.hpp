// The three ways to store a string of bytes.
// See spec/container.md, "Sections".
#pragma once

#include <string>
#include <string_view>

#include "h1fmt/error.hpp"
#include "h1fmt/limits.hpp"
#include "h1fmt/profile.hpp"

namespace h1fmt {

/// Compresses in place, unless that would gain nothing. Returns the codec used.
Codec compress(std::string& bytes, Codec codec);
std::string expand(std::string_view stored, Codec codec, uint64_t raw_size, const Limits& limits);

}  // namespace h1fmt
