#pragma once

#if __has_include(<catch2/catch_test_macros.hpp>)
#include <catch2/catch_test_macros.hpp>
#else
#include <catch2/catch.hpp>
#endif

#include <string>

#include "h1fmt/error.hpp"

/// The rule that `action` fails on, or "" if it succeeds.
template <class Action>
std::string broken_rule(Action action) {
  try {
    action();
  } catch (const h1fmt::Error& error) {
    return error.rule().empty() ? "(no rule)" : error.rule();
  }
  return "";
}
