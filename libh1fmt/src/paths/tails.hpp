// The ends of GFA lines as a table, with a column for each tag (spec/gfa.md, "Tails").
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "h1fmt/graph.hpp"
#include "tables/table.hpp"

namespace h1fmt {

/// May replace the text after a column's name, such as "\tLN:i:", by an integer.
using Abbreviate = std::function<std::optional<uint64_t>(size_t row, std::string_view name,
                                                         std::string_view text)>;
/// Appends the text that such an integer stands for.
using Expand = std::function<void(std::string& out, size_t row, uint64_t code)>;

std::string encode_tails(const StringList& tails, Profile profile,
                         const Abbreviate& abbreviate = {});
StringList decode_tails(std::string_view bytes, uint64_t rows, const Limits& limits,
                        const Expand& expand = {});

}  // namespace h1fmt
