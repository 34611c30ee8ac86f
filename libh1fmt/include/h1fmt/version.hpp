// The release of the library. The format has a version of its own, in container.hpp.
#pragma once

#pragma GCC visibility push(default)
namespace h1fmt {

/// Of the library that is running, as in "1.1.0".
const char* version();

}  // namespace h1fmt
#pragma GCC visibility pop
