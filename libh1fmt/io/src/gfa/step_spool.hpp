// Holds the steps of a GFA until its last segment and link have been read.
#pragma once

#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "h1fmt/graph.hpp"
#include "streams/output.hpp"

namespace h1fmt::gfa {

/// The first million steps stay in memory, and the rest go to a temporary file.
class StepSpool {
 public:
  void append(std::span<const Step> steps) {
    if (!scratch_ && held_.size() + steps.size() <= kHeldSteps) {
      held_.reserve(kHeldSteps);
      held_.insert(held_.end(), steps.begin(), steps.end());
      return;
    }
    if (!scratch_) scratch_.emplace();
    scratch_->write({reinterpret_cast<const char*>(steps.data()), steps.size_bytes()});
  }

  /// Ends the appending.
  void close() {
    if (scratch_) spilled_ = scratch_->into_source("a temporary file");
  }

  /// Fills `steps` from the `first` step on. The range must be one that was appended.
  void read(uint64_t first, std::span<Step> steps) const {
    if (steps.empty()) return;
    if (first < held_.size()) {
      std::memcpy(steps.data(), held_.data() + first, steps.size_bytes());
      return;
    }
    const std::string bytes =
        spilled_->read((first - held_.size()) * sizeof(Step), steps.size_bytes());
    std::memcpy(steps.data(), bytes.data(), bytes.size());
  }

 private:
  static constexpr size_t kHeldSteps = size_t{1} << 20;

  std::vector<Step> held_;
  std::optional<io::Scratch> scratch_;
  std::shared_ptr<Source> spilled_;
};

}  // namespace h1fmt::gfa
