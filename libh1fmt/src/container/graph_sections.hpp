// The section types that hold graphs and paths.
#pragma once

#include <array>
#include <string_view>

namespace h1fmt {

inline constexpr std::array<std::string_view, 12> kGraphSections = {
    "GRPH", "PLST", "BOOK", "GSEQ", "GTXT", "PATH", "PIDX",  // A whole graph.
    "CPTH", "CTXT", "CIDX", "CHNK", "CMAP"};                 // A graph in chunks.

}  // namespace h1fmt
