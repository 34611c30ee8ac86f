// The loops over a stretch of one row of a plane: spec/tiles.md, "Decoding a row".
//
// The portable ones follow the specification line by line. The vector ones must give the same.
#pragma once

#include <array>
#include <cstdint>

#include "tiles/plane_plan.hpp"
#include "tiles/plane_tables.hpp"

namespace h1fmt {

inline constexpr uint32_t kLaneFloor = 1U << 16;

/// Where one tile's stream of one plane has got to.
struct LaneCursor {
  std::array<uint32_t, kMostLanes> states{};
  uint32_t lanes = 0;
  const char *words = nullptr, *end = nullptr;
};

/// Each takes `count` cells, but may read and write up to `padded_cells(count)`.
struct PlaneKernels {
  void (*predict)(const PlanePredictor& predictor, const uint32_t* const* terms,
                  const uint32_t* calls, size_t count, uint32_t* predictions);
  /// A cell has no value if it is past `count`, or `gaps` is given and is at most `gap` there.
  void (*find_contexts)(const PlanePlan& plan, const uint32_t* const* taps, const uint32_t* gaps,
                        uint32_t gap, size_t count, uint32_t* contexts);
  /// Does not look at `cursor.end`: it may read 6 bytes for each cell, and 16 more.
  void (*decode)(const DecodingTables& tables, const uint32_t* contexts, size_t count,
                 LaneCursor& cursor, uint32_t* symbols);
  /// `unfold_symbol(symbol - bias, prediction)`, or 0 where the context is `no_value`.
  void (*unfold)(const uint32_t* symbols, uint32_t bias, const uint32_t* predictions,
                 const uint32_t* contexts, uint32_t no_value, size_t count, uint32_t* values);
  /// The writer's inverse of that. It also narrows the contexts into `kept`.
  void (*fold)(const uint32_t* values, uint32_t bias, const uint32_t* predictions,
               const uint32_t* contexts, uint32_t no_value, size_t count, uint32_t* symbols,
               uint16_t* kept);
  /// Each cell's place in the table of guesses.
  void (*hash)(const uint32_t* const* keys, size_t key_count, size_t count, uint32_t* places);
  /// `table[place]` for each place, where a place past its end gives 2^32 - 1. Returns the
  /// greatest.
  uint32_t (*look_up)(std::span<const uint32_t> table, const uint32_t* places, size_t count,
                      uint32_t* found);

  static const PlaneKernels& portable();
  /// The fastest that this processor runs.
  static const PlaneKernels& fastest();
};

}  // namespace h1fmt
