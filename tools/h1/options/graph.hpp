// The flags that shape a matrix's graph, and those of the paper's path coder.
#pragma once

#include <optional>

#include "h1/command.hpp"
#include "h1fmt/io/graph_shape.hpp"

namespace h1 {

Option reference_option(std::string& path);

struct ShapeFlags {
  std::string reference, mode;
  uint64_t tile = kUnsetCount;

  /// --graph and --tile.
  void declare_mode(std::vector<Option>& options);
  io::GraphShape resolve() const;
};

struct MarkovFlags {
  double alpha = kUnsetNumber;
  bool no_force_stop = false, escape = false;

  void declare(std::vector<Option>& options);
  /// Nothing if none was given.
  std::optional<h1fmt::MarkovOptions> resolve() const;
};

}  // namespace h1
