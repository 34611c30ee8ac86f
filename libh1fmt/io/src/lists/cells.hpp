// From a list's text to rows of cells.
#pragma once

#include <string_view>

#include "lists/lists.hpp"

namespace h1fmt::io {

/// Sets the separator and the rows of `list`, which still hold the title and comments.
void split_into_cells(std::string_view text, const ListKind& kind, List& list);

}  // namespace h1fmt::io
