// The flags that `convert`, `view` and `merge` share.
#pragma once

#include "h1/options/bubbles.hpp"
#include "h1/options/graph.hpp"
#include "h1fmt/io/convert.hpp"

namespace h1 {

class ConversionFlags {
 public:
  /// -O, --profile, --threads, --verify and --write-index.
  void declare_output(std::vector<Option>& options);
  /// -r, -R, -s, -S, -G, -I and --drop.
  void declare_selection(std::vector<Option>& options);
  /// -h and -H.
  void declare_header(std::vector<Option>& options);
  /// From a matrix to a graph.
  void declare_shape(std::vector<Option>& options);
  /// From a graph to a matrix, and the path coder.
  void declare_paths(std::vector<Option>& options);

  io::ConvertOptions resolve() const;

 private:
  io::ConvertOptions options_;
  std::string output_type_, profile_;
  uint64_t threads_ = 0;
  std::vector<std::string> drops_;
  ShapeFlags shape_;
  BubbleFlags bubbles_;
  MarkovFlags markov_;
};

}  // namespace h1
