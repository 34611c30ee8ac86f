// What recovery does with a fault: it goes on without the damaged part.
#pragma once

#include "h1fmt/error.hpp"

namespace h1fmt {

/// Runs `action`, and says whether it got through without meeting corrupt data.
template <class Action>
bool survives(Action action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kCorrupt) throw;
    return false;
  }
}

}  // namespace h1fmt
