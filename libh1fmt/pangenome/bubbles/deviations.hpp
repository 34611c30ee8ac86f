// Where paths leave the reference, and the bubbles that these deviations merge into.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "h1fmt/bubbles.hpp"

namespace h1fmt {

/// Two places of the reference, and what lies between them.
struct Flanks {
  uint32_t from, to;
};

/// A path as far as it is aligned to one reference path.
struct Fragment {
  uint32_t from, to;  ///< The places of its first and last match, or the gaps that it reaches.
  uint32_t column;

  bool spans(Flanks flanks) const { return from <= flanks.from && to >= flanks.to; }
};

/// A fragment takes a deviation.
struct Taking {
  uint32_t fragment, deviation;
};

/// The distinct walks between two places, with the steps of both.
struct Ways {
  struct Taker {
    uint32_t fragment, walk;
  };
  std::vector<std::vector<Step>> walks;  ///< The reference's comes first.
  /// The fragments that deviate, ascending. The reference fills in where one has ended.
  std::vector<Taker> takers;
};

/// Each distinct deviation is held once, with the fragments that take it.
class Deviations {
 public:
  /// The reference must outlive this.
  explicit Deviations(const ReferencePaths& reference);

  /// Adds a fragment. `steps` are the path's own, not turned round.
  void add(const Alignment& alignment, std::span<const Step> steps, uint32_t column);
  /// Call once, after the last fragment.
  void finish();

  const std::vector<Fragment>& fragments() const { return fragments_; }
  Flanks flanks(uint32_t deviation) const { return all_[deviation].flanks; }
  /// By fragment, and then along the reference.
  std::vector<Taking> takings(Flanks bubble) const;
  Ways ways(Flanks flanks, std::span<const Taking> takings) const;
  /// The top-level bubbles of all the reference paths, in order.
  const std::vector<Flanks>& bubbles() const { return bubbles_; }

 private:
  static constexpr uint32_t kNone = UINT32_MAX;
  struct Deviation {
    Flanks flanks;
    uint32_t next;  ///< Another from the same place.
    uint32_t steps;
    uint64_t first_step;
  };

  uint32_t find_or_add(Flanks flanks, std::span<const Step> steps);
  std::span<const Step> steps_of(const Deviation& deviation) const {
    return std::span(steps_).subspan(deviation.first_step, deviation.steps);
  }
  void find_bubbles();
  /// Whether a deviation from this place leaves an allele empty.
  bool needs_padding(uint32_t from) const;
  std::vector<Step> walk(Flanks flanks, std::span<const Taking> own) const;

  const ReferencePaths& reference_;
  std::vector<Fragment> fragments_;
  std::vector<Deviation> all_;
  std::vector<Step> steps_;
  std::vector<uint32_t> starting_at_;         ///< For each place, a deviation from it.
  std::vector<std::vector<uint32_t>> taken_;  ///< By fragment, until `finish`.
  std::vector<uint64_t> first_taker_;         ///< By deviation.
  std::vector<uint32_t> takers_;
  std::vector<Flanks> bubbles_;
};

}  // namespace h1fmt
