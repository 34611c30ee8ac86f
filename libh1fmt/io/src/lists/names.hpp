// The error for a name that a file lacks.
#pragma once

#include <string>
#include <string_view>

namespace h1fmt::io {

/// `place` is where the name was given, or empty for the command line.
[[noreturn]] void refuse_name(const std::string& place, const char* kind, std::string_view name,
                              const std::string& nearest);

}  // namespace h1fmt::io
