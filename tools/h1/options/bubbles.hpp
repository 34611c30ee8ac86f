// The flags that say how a graph is read as a matrix.
#pragma once

#include "h1/command.hpp"
#include "h1fmt/io/bubble_choice.hpp"

namespace h1 {

struct BubbleFlags {
  /// --ref-path alone, for a command that needs coordinates but no records.
  void declare_reference(std::vector<Option>& options);
  /// All of them.
  void declare(std::vector<Option>& options);
  io::BubbleChoice resolve() const;

 private:
  io::BubbleChoice choice_;
  uint64_t max_ref_ = kUnsetCount;
};

}  // namespace h1
