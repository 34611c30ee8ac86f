// A plane's tokens and frequency tables: spec/tiles.md, "Tokens and tables".
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "tiles/plane_plan.hpp"

namespace h1fmt {

/// One more token, which stands for symbol 0, serves the cells that have no value.
inline constexpr size_t kMostPlaneTokens = 255;

/// Stands for the symbols whose bits above the lowest `bits` are `high`.
struct PlaneToken {
  uint32_t high = 0;
  uint8_t bits = 0;
};

/// What the encoder chose, and what is stored.
struct StoredTables {
  std::vector<PlaneToken> tokens;
  /// By context. Each has the table of the one before it, or the next table.
  std::vector<uint16_t> table_of;
  /// By table and token: the square root of a count, which has just the precision it deserves.
  std::vector<std::vector<uint32_t>> roots;

  std::string write() const;
  static StoredTables read(const PlanePlan& plan);
};

/// Frequencies that sum to 2^bits, in proportion to the squares of `roots`.
std::vector<uint32_t> plane_frequencies(std::span<const uint32_t> roots, unsigned bits);

/// The same, laid out for decoding.
struct DecodingTables {
  /// From the lowest bit up, an entry has its token in 8 bits, that token's frequency less 1 in 12,
  /// and its own place among the token's entries in 12.
  static constexpr unsigned kFrequencyShift = 8, kPlaceShift = 20;
  /// A token is held as its `high` above its `bits`, which take this many, unless none has any.
  static constexpr unsigned kHighShift = 5;

  DecodingTables(const StoredTables& stored, unsigned frequency_bits);

  unsigned bits, most_extra_bits = 0;
  /// By context: where its table starts in `entries`.
  std::vector<uint32_t> starts;
  std::unique_ptr<uint32_t[]> entries;
  std::array<uint32_t, kMostPlaneTokens + 1> tokens{};
};

}  // namespace h1fmt
