// What an ALT allele does to the reference.
#pragma once

#include "h1fmt/dual.hpp"

namespace h1fmt {

std::vector<Change> changes_of(const Record& record, std::span<const std::string_view> alts);
/// For each ALT, the bases that INFO gives for a symbolic insertion; empty unless it has them all.
std::vector<std::string_view> inserted_bases(const Record& record,
                                             std::span<const std::string_view> alts);

}  // namespace h1fmt
