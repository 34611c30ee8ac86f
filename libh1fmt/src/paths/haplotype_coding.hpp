// The haplotype codec's walk along a path, which is the same code for encoder and decoder.
#pragma once

#include <algorithm>
#include <bit>

#include "h1fmt/error.hpp"
#include "paths/haplotype_model.hpp"

namespace h1fmt {

/// The arcs of a fork that are asked about one by one. The rest are told apart by a number.
inline constexpr uint32_t kAskedArcs = 8;
/// The latest visits of a fork among which a guide is sought.
inline constexpr unsigned kSearchDepth = 128;
/// The classes into which a guide's run, and its misses, are sorted to choose a counter.
inline constexpr uint32_t kRunLevels = 12, kMissLevels = 4;
/// A streak fits a byte, and its class is its bit width.
inline constexpr int kMaxStreak = 255;
inline constexpr uint32_t kStreakLevels = 9;
/// The mixer's `memory` and `rate_shift`, and the number model's `depth`: see spec/codecs.md.
inline constexpr unsigned kMixerMemory = 255, kMixerRateShift = 13, kNumberDepth = 32;
/// From these on, a guide is as good as certain.
inline constexpr uint32_t kSureStreak = 8, kSureRun = 16;

/// Where the guide went, seen from the arc in question.
enum Advice : uint32_t { kNoAdvice, kThisArc, kLaterArc, kAdvices };
/// Of an arc's counters, the one that learns whatever the advice.
inline constexpr uint32_t kAnyAdvice = kAdvices;

/// A path's past is its last 64 choices, each cut down to the parity of the arc's place in its
/// fork. The latest is the highest bit:
///
///     bit    63          62          ...   0
///            last fork   the one before    64 forks ago
///
/// So the XOR of two pasts has a leading zero for each fork, counting back, at which they agree,
/// and the least XOR belongs to the visit that has gone the same way for longest.
constexpr uint64_t remember(uint64_t past, uint32_t place_in_fork) {
  return past >> 1 | uint64_t{place_in_fork & 1} << 63;
}

/// A moving average that forgets a sixteenth at each fork. It nears 16 * 256 if every guide fails,
/// so `misses >> 4` is the rate of failure in 256ths.
constexpr uint32_t count_miss(uint32_t misses, bool missed) {
  return misses - (misses >> 4) + (missed ? 256 : 0);
}

/// The rate of failure in steps of a factor of 4: below 2, 8 or 32 in 256, or more.
constexpr uint32_t miss_level(uint32_t misses) {
  return std::min<uint32_t>(std::bit_width(misses >> 4), 2 * kMissLevels - 1) / 2;
}

constexpr uint32_t run_level(uint32_t run) {
  return std::min<uint32_t>(std::bit_width(run), kRunLevels - 1);
}

inline void turn_round(std::span<Step> path) {
  std::reverse(path.begin(), path.end());
  for (Step& step : path) step = flipped(step);
}

inline void HaplotypeModel::find_guide(Step fork, uint64_t past, Guide& guide) const {
  auto [number, size] = latest_[fork];
  guide.visit = guide.run = 0;
  if (number == 0) return;
  uint64_t least = UINT64_MAX;
  uint32_t best = groups_[number].visits[size - 1];
  for (unsigned left = kSearchDepth; number != 0 && left > 0 && least != 0;) {
    const VisitGroup& group = groups_[number];
    for (; size > 0 && left > 0; --left) {
      const uint64_t difference = group.pasts[--size] ^ past;
      best = difference < least ? group.visits[size] : best;
      least = std::min(least, difference);
    }
    number = group.earlier;
    size = VisitGroup::kSize;
  }
  guide.visit = best;
  guide.run = std::countl_zero(least);
}

inline void HaplotypeModel::add_visit(Step fork, uint64_t past, uint32_t arc) {
  Latest& latest = latest_[fork];
  if (latest.size == VisitGroup::kSize) {
    if (latest.group == 0) visited_forks_.push_back(fork);
    groups_.emplace_back().earlier = latest.group;
    latest = {static_cast<uint32_t>(groups_.size() - 1), 0};
  }
  VisitGroup& group = groups_[latest.group];
  group.pasts[latest.size] = past;
  group.visits[latest.size++] = static_cast<uint32_t>(ways_taken_.size());
  ways_taken_.push_back(arc);
}

template <class Coder>
uint32_t HaplotypeModel::code_choice(Coder& coder, Step fork, uint32_t arc, const Guide& guide) {
  const uint32_t first = edges_.first_arc(fork), last = edges_.first_arc(fork + 1) - 1;
  const uint32_t advised = ways_taken_[guide.visit];
  const uint32_t record = run_level(guide.run) * kMissLevels + miss_level(guide.misses);
  for (uint32_t asked = first; asked < last; ++asked) {
    if (asked - first == kAskedArcs) {
      const uint64_t offset = guide.visit == 0 ? 0 : advised - first + 1;
      return asked + numbers_->code(coder, arc - asked, last - asked,
                                    {fold(1, fork), fold(fold(1, fork), offset)});
    }
    const Advice advice = guide.visit == 0 || advised < asked ? kNoAdvice
                          : advised == asked                  ? kThisArc
                                                              : kLaterArc;
    const std::array<Counter*, 3> counters = {&by_arc_[asked][kAnyAdvice], &by_arc_[asked][advice],
                                              &by_guide_[record * kAdvices + advice]};
    if (mixer_->code(coder, asked == arc, counters, advice)) return asked;
  }
  return last;
}

template <class Coder>
bool HaplotypeModel::code_path(Coder& coder, std::span<Step> path, bool reversed) {
  reversed = numbers_->code_flag(coder, reversed, 0, {0, 0});
  Step step = numbers_->code(coder, path[0], latest_.size() - 1, {0, 0});
  path[0] = step;
  uint64_t past = 0;
  Guide guide;
  const MixingTables& tables = mixing_tables();
  const EdgeMap::Arc* const arcs = edges_.arcs().data();
  for (Step& next : path.subspan(1)) {
    const uint32_t first = edges_.first_arc(step), ways = edges_.first_arc(step + 1) - first;
    uint32_t arc = first;
    if (ways == 0) corrupt("path-edge", "a path goes on from a node with no way out");
    if (ways > 1) {
      // A guide that is not at this fork has an arc outside its range.
      if (ways_taken_[guide.visit] - first >= ways) find_guide(step, past, guide);
      if constexpr (Coder::kEncodes) arc = edges_.find_arc(step, next);
      const uint32_t advised = ways_taken_[guide.visit];
      const bool keeps_streak = ways == 2 && guide.visit != 0;
      if (keeps_streak && streaks_[advised] >= kSureStreak && guide.run >= kSureRun) {
        // Most forks are this easy, and one counter is several times faster than the mixer.
        Counter& counter =
            by_streak_[std::bit_width(streaks_[advised]) * kRunLevels + run_level(guide.run)];
        const bool strays = coder.bit(counter.chance(), arc != advised);
        counter.learn(strays, kMaxSeen, tables);
        // The fork's two arcs add up to 2 * first + 1.
        arc = strays ? 2 * first + 1 - advised : advised;
      } else {
        arc = code_choice(coder, step, arc, guide);
      }
      if (keeps_streak)
        streaks_[advised] = arc == advised ? std::min(streaks_[advised] + 1, kMaxStreak) : 0;

      add_visit(step, past, arc);
      past = remember(past, arc - first);
      const bool followed = advised == arc;
      guide.misses = count_miss(guide.misses, !followed);
      guide.visit = followed ? guide.visit + 1 : 0;
      ++guide.run;
    }
    if constexpr (Coder::kEncodes) {
      if (arc == EdgeMap::kNoArc || arcs[arc].to != next) misuse("a path changed between passes");
    }
    step = next = arcs[arc].to;
  }
  return reversed;
}

}  // namespace h1fmt
