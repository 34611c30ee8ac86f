// JSON in the spelling of spec/dump.md, written as it is made.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "h1fmt/io.hpp"

namespace h1 {

/// Puts in the commas itself.
class DumpWriter {
 public:
  explicit DumpWriter(h1fmt::Sink& sink) : sink_(sink) {}

  /// `bracket` is one of `[{` to open, and one of `]}` to close.
  DumpWriter& open(char bracket);
  DumpWriter& close(char bracket);
  DumpWriter& key(std::string_view name);
  DumpWriter& number(uint64_t value);
  DumpWriter& text(std::string_view bytes);
  DumpWriter& null();
  void finish();

 private:
  void start_value();

  h1fmt::Sink& sink_;
  std::string buffer_;
  bool needs_comma_ = false;
};

}  // namespace h1
