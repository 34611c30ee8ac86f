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
/// With `may_take_long`, a long text of bases gets the slow search that it needs.
Codec compress(std::string& bytes, Codec codec, bool may_take_long = false);
std::string expand(std::string_view stored, Codec codec, uint64_t raw_size, const Limits& limits);

}  // namespace h1fmt
