// Counts every allocation of the process, so that a limit on memory holds for all of it together.
#pragma once

#include <cstdint>

namespace h1 {

/// From now on, an allocation that would pass this many bytes throws std::bad_alloc instead.
void limit_memory(uint64_t bytes);
/// Whether one has thrown for that reason.
bool memory_limit_was_reached();

}  // namespace h1
