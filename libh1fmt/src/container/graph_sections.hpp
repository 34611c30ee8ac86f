// The section types that hold graphs and paths.
#pragma once

#include <array>
#include <string_view>

namespace h1fmt {

inline constexpr std::array<std::string_view, 7> kGraphSections = {"GRPH", "PLST", "BOOK", "GSEQ",
                                                                   "GTXT", "PATH", "PIDX"};

}  // namespace h1fmt
