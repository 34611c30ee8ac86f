// Makes a file of any format from sites and dense calls.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/io/convert.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

struct Site {
  std::string_view contig;
  uint64_t position = 0;
  /// `alt` is joined by commas. An empty `id` or `alt` is written as `.`.
  std::string_view id, ref, alt;
};

/// The records wait in a temporary file, and the output appears only with `finish`.
class ArrayWriter {
 public:
  ArrayWriter(std::string path, std::vector<std::string> samples, ConvertOptions options = {},
              const Context& context = current_context());
  ~ArrayWriter();

  /// `alleles` is samples × ploidy, as DenseCalls gives it. `phases` has one entry for each sample,
  /// which is 0 for `/`. A record that is refused leaves the writer as it was.
  void add(const Site& site, std::span<const int32_t> alleles, std::span<const uint8_t> phases);
  void finish(const Context& context = current_context());

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

}  // namespace h1fmt::io
#pragma GCC visibility pop
