// The format of an output, by its name.
#pragma once

#include <string>

#include "h1fmt/io/convert.hpp"

namespace h1fmt::io {

/// That of the extension; else `usual`, compressed if the name ends in .gz. A name that promises
/// another format, such as x.pgen, is refused.
Format output_format(const std::string& path, Format usual);

}  // namespace h1fmt::io
