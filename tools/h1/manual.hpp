// The man page and the shell completion, made from the commands' declarations.
#pragma once

#include <string>

namespace h1 {

inline constexpr char kSummary[] =
    "Stores VCF, BCF and GFA as .h1m and .h2p, and answers who carries what.";

std::string man_page();
std::string bash_completion();

}  // namespace h1
