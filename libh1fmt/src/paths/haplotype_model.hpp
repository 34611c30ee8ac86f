// The haplotype-aware path codec. Only forks cost anything: at each, a path is expected to do what
// the earlier visitor with the most similar past did, be it another path or itself in a loop.
// spec/path-codecs.md, "Haplotypes", fixes every constant of it.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "entropy/number_model.hpp"
#include "entropy/range_coder.hpp"
#include "h1fmt/graph.hpp"

namespace h1fmt {

/// The most steps for which room is made on a file's word, before they have been decoded.
inline constexpr uint64_t kTrustedSteps = uint64_t{1} << 22;

class HaplotypeModel {
 public:
  /// The edge map must outlive the model.
  explicit HaplotypeModel(const EdgeMap& edges);

  /// Forgets all earlier paths, in a time that follows their length and not the graph's size.
  void start_batch(uint64_t steps);
  /// Every step must follow an edge of the map.
  void encode(RangeEncoder& coder, std::span<const Step> path);
  /// `path` comes with the size that is expected.
  void decode(RangeDecoder& coder, std::span<Step> path);

 private:
  /// A *visit* is one passage through a fork. A fork's visits are kept five to a cache line, since
  /// looking through them for a guide is mostly waiting for memory.
  struct alignas(64) VisitGroup {
    static constexpr uint32_t kSize = 5;
    std::array<uint64_t, kSize> pasts;  ///< The path's choices before each: see `remember`.
    std::array<uint32_t, kSize> visits;
    uint32_t earlier;  ///< The fork's group before this one, which is full; or 0.
  };
  /// A fork's latest group, or 0, and how many visits it has.
  struct Latest {
    uint32_t group = 0, size = VisitGroup::kSize;
  };
  /// The visit that the path is copying, and how well that has gone.
  struct Guide {
    uint32_t visit = 0;   ///< 0 if there is none.
    uint32_t run = 0;     ///< The forks, up to now, at which the path and its guide agree.
    uint32_t misses = 0;  ///< How often guides have failed of late: see `count_miss`.
  };

  template <class Coder>
  bool code_path(Coder& coder, std::span<Step> path, bool reversed);
  template <class Coder>
  uint32_t code_choice(Coder& coder, Step fork, uint32_t arc, const Guide& guide);
  void find_guide(Step fork, uint64_t past, Guide& guide) const;
  void add_visit(Step fork, uint64_t past, uint32_t arc);

  const EdgeMap& edges_;
  std::vector<uint32_t> ways_taken_;  ///< By visit, from 1: the arc.
  std::vector<VisitGroup> groups_;    ///< From 1.
  std::vector<Latest> latest_;        ///< By step.
  std::vector<Step> visited_forks_;
  std::vector<std::array<Counter, 4>> by_arc_;
  /// By arc: how many times running a guide that went this way was followed.
  std::vector<uint8_t> streaks_;
  std::vector<Counter> by_guide_, by_streak_;
  std::optional<Mixer<3>> mixer_;
  std::optional<NumberModel<2>> numbers_;
  std::vector<Step> scratch_;
};

}  // namespace h1fmt
