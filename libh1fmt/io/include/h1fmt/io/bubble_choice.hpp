// How a graph that has its own paths is read as a matrix.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace h1fmt::io {

struct BubbleChoice {
  /// The paths or samples that give the coordinates. Without any: the first sample of the header's
  /// RS tag, else the first path's haplotype.
  std::vector<std::string> ref_paths;
  /// Adds a record for each bubble inside another, with vg's tags LV and PS.
  bool nested = false;
  /// A record with a longer REF gives way to those inside it.
  std::optional<uint64_t> max_ref = {};

  bool is_set() const { return !ref_paths.empty() || nested || max_ref; }
};

}  // namespace h1fmt::io
#pragma GCC visibility pop
