// What a writer should have done otherwise, though its file breaks no rule.
#pragma once

#include <array>
#include <cstdint>
#include <string>

#include "h1fmt/matrix_reader.hpp"

namespace h1fmt::io {

class Doubts {
 public:
  /// Works out the record's span and types again, and leaves those in it.
  void judge(Record& record);
  void judge(Block& block);
  /// Those of a later part of the file.
  void add(const Doubts& later);
  /// One warning for each kind, with its first case.
  void warn_of(const std::string& file) const;

 private:
  enum Kind : uint8_t { kShortSpan, kLongSpan, kOtherType, kNoHash, kKinds };
  struct Tally {
    uint64_t count = 0;
    std::string first;
  };

  std::array<Tally, kKinds> tallies_;
};

}  // namespace h1fmt::io
