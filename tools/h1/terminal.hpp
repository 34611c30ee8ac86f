// What h1 takes from its environment, and how it answers: standard error, the progress bar,
// signals.
#pragma once

#include <string_view>

#include "h1fmt/io/context.hpp"

namespace h1 {

/// Reads H1_LIMITS, H1_TIMEOUT and TMPDIR.
h1fmt::io::Context terminal_context();

/// To standard output.
void print(std::string_view text);

}  // namespace h1
