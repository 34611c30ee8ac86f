// Warnings that a job collects, so that each is given once and for the first record concerned,
// at any number of threads.
#pragma once

#include <array>
#include <string>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io::bcf {

class FirstWarnings {
 public:
  enum Kind { kNotAvailable, kFloatRange, kReservedInteger, kUnlistedAllele, kEscaped, kKinds };

  /// Calls `message()` only for the first of its kind.
  template <class Message>
  void add(Kind kind, Message message) {
    if (messages_[kind].empty()) messages_[kind] = message();
  }
  /// Keeps those of `later` whose kind is new.
  void add(const FirstWarnings& later) {
    for (size_t kind = 0; kind < kKinds; ++kind) {
      add(static_cast<Kind>(kind), [&] { return later.messages_[kind]; });
    }
  }

  /// Gives those of `later` whose kind is new.
  void give(const FirstWarnings& later, const std::string& prefix = {}) {
    for (size_t kind = 0; kind < kKinds; ++kind) {
      if (!messages_[kind].empty() || later.messages_[kind].empty()) continue;
      messages_[kind] = later.messages_[kind];
      warn(prefix + messages_[kind]);
    }
  }

 private:
  std::array<std::string, kKinds> messages_;
};

}  // namespace h1fmt::io::bcf
