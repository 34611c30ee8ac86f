// The flags that `convert`, `view` and `merge` share. The library reads their values.
#pragma once

#include "h1/options/bubbles.hpp"
#include "h1/options/graph.hpp"
#include "h1fmt/io/convert.hpp"

namespace h1 {

class ConversionFlags {
 public:
  /// The output's format, compression and index.
  void declare_output(std::vector<Option>& options);
  /// Regions, samples and fields.
  void declare_selection(std::vector<Option>& options);
  /// The conditions of `bcftools view`.
  void declare_filters(std::vector<Option>& options);
  /// How `merge` joins cohorts.
  void declare_joining(std::vector<Option>& options);
  /// -h and -H.
  void declare_header(std::vector<Option>& options);
  /// From a matrix to a graph.
  void declare_shape(std::vector<Option>& options);
  /// From a graph to a matrix, and the path coder.
  void declare_paths(std::vector<Option>& options);

  void set(std::string_view name, std::string_view value) { options_.set(name, value); }
  io::ConvertOptions resolve() const;

 private:
  /// An option that is set by its long name.
  Option named(std::string names, std::string value, std::string help,
               std::vector<std::string> choices = {});

  io::ConvertOptions options_;
  ShapeFlags shape_;
  BubbleFlags bubbles_;
  MarkovFlags markov_;
};

}  // namespace h1
