// Holds the steps of a GFA until its last segment and link have been read.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "h1fmt/graph.hpp"

namespace h1fmt::gfa {

/// A bounded number of steps stay in memory. The rest go to a nameless file in TMPDIR.
class StepSpool {
 public:
  StepSpool() = default;
  StepSpool(const StepSpool&) = delete;
  StepSpool& operator=(const StepSpool&) = delete;
  ~StepSpool();

  void append(std::span<const Step> steps);
  /// Fills `steps` from the `first` step on. A range must be one that was appended.
  void read(uint64_t first, std::span<Step> steps) const;

 private:
  void spill(std::span<const Step> steps);

  std::vector<Step> recent_;
  uint64_t spilled_ = 0;
  int file_ = -1;
};

}  // namespace h1fmt::gfa
