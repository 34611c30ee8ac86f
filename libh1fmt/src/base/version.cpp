#include "h1fmt/version.hpp"

namespace h1fmt {

const char* version() { return H1FMT_VERSION; }

}  // namespace h1fmt
