// The paths of a window of a graph, or of all of it, aligned to the reference paths there.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "h1fmt/bubbles.hpp"
#include "pangenome/bubbles/deviations.hpp"

namespace h1fmt {

/// What has been noticed of a path.
enum PathFlag : uint8_t { kUnaligned = 1, kClipped = 2, kChimeric = 4, kRotated = 8 };

class AlignedWindow {
 public:
  using Stretch = WindowBubbles::Stretch;

  /// A reference path, as far as the window has it.
  struct Axis {
    const ReferencePaths::Path& path;
    PathRun run;
    std::vector<uint32_t> fragments = {};
    /// For each fragment its column, and the first and last place that it stands for.
    std::vector<std::tuple<uint32_t, uint32_t, uint32_t>> covered = {};
    /// How some path aligns to it depends on steps outside the window.
    bool is_doubtful = false;
  };

  /// `steps` shows the runs, those of the reference with the start that they have in the window.
  AlignedWindow(const Graph& graph, std::span<const PathRun> runs, const PathSource& steps,
                const BubbleOptions& options);
  AlignedWindow(const AlignedWindow&) = delete;
  AlignedWindow& operator=(const AlignedWindow&) = delete;

  /// Aligns a run that is not the reference's, and returns its flags.
  uint8_t add(const PathRun& run, std::span<const Step> steps, uint32_t column);
  /// Call once, after the last run.
  void finish() { deviations_.finish(); }

  const ReferencePaths& reference() const { return reference_; }
  const Deviations& deviations() const { return deviations_; }
  /// Null if the path has no run here, or repeats another.
  const Axis* axis(uint32_t path) const;
  std::span<const Flanks> bubbles(const Axis& axis) const;

  // These are those of WindowBubbles.
  Stretch settled(uint32_t path) const;
  void cut(std::span<const std::pair<uint32_t, Stretch>> stretches, bool whole_bubbles,
           const PathSource& steps, std::vector<WindowBubbles::Cut>& cuts) const;

 private:
  ReferencePaths::Pins pins_of(const PathRun& run) const;
  uint8_t flags_of(const std::vector<Alignment>& alignments, int64_t steps) const;
  void check_borders(const PathRun& run, const std::vector<Alignment>& alignments);
  /// The first and last place with a base of the stretch.
  Flanks places_of(const Axis& axis, Stretch stretch) const;
  Flanks widened(const Axis& axis, Flanks places) const;

  const BubbleOptions& options_;
  std::vector<PathRun> runs_;
  ReferencePaths reference_;
  Deviations deviations_;
  std::vector<Axis> axes_;  ///< As the reference's paths.
  std::map<uint32_t, uint32_t> axis_numbers_;
};

}  // namespace h1fmt
