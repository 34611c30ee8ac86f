// The vector half of the tokenizer.
#pragma once

#include <cstddef>
#include <cstdint>

namespace h1fmt::io {

/// Compares `slots` pairs of a separator and a digit with `pattern`, whose digits are all 0. A
/// slot's bit is set in `ones` if it differs only by being 1, and in `others` if it differs in any
/// other way. Both have a word for every 64 slots, or part of 64.
void scan_calls(const char* text, const char* pattern, size_t slots, uint64_t* ones,
                uint64_t* others);

}  // namespace h1fmt::io
