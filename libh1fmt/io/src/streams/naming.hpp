// Gives errors the name of the file that they are about.
#pragma once

#include <string>

#include "h1fmt/error.hpp"

namespace h1fmt::io {

template <class Action>
auto about_file(const std::string& name, Action action) {
  try {
    return action();
  } catch (Error& error) {
    error.name_file(name);
    throw;
  }
}

}  // namespace h1fmt::io
