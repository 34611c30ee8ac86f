// Merging with a say in how cohorts are joined.
#pragma once

#include <string>
#include <vector>

#include "h1fmt/io/convert.hpp"
#include "h1fmt/merge.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

/// There may be more inputs than a process can keep open. The callbacks of `joining` are ignored:
/// every block's text is checked, and progress goes to the context.
void merge_with(const MergeOptions& joining, const std::vector<std::string>& inputs,
                const std::string& output, const ConvertOptions& options = {},
                const Context& context = current_context());

}  // namespace h1fmt::io
#pragma GCC visibility pop
