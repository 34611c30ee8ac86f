// The .csi or .tbi index of a BCF or a BGZF-compressed VCF.
#pragma once

#include <string>

#include "h1fmt/io/output.hpp"

namespace h1fmt::io {

/// Writes `path`.csi, or `path`.tbi for a VCF, for the file that `output` holds, and commits both.
void commit_with_index(Output& output, const std::string& path, bool as_tbi = false);

}  // namespace h1fmt::io
