// How one plane of a stripe is coded: spec/tiles.md, "A plane's plan".
//
// A plane has a row of 32-bit values, one for each sample, in some of a stripe's records. Nothing
// is predicted from the sample before, so the cells of a row can be decoded side by side.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <string>
#include <vector>

#include "base/bytes.hpp"

namespace h1fmt {

/// The cells that take each step of decoding together. Rows are padded to a multiple of it.
inline constexpr size_t kCellGroup = 8;
inline constexpr size_t kMostLanes = 32;
inline constexpr size_t kMostPlaneContexts = 4096;
inline constexpr unsigned kPlaneGuessBits = 12;

constexpr size_t padded_cells(size_t cells) {
  return (cells + kCellGroup - 1) / kCellGroup * kCellGroup;
}

/// A number that is known for each cell before the cell is decoded.
struct PlaneTap {
  enum Kind : uint8_t { kCall, kRecord, kGaps, kLabel, kPrevious, kPrediction, kValue, kSymbol };

  Kind kind = kCall;
  /// For kValue and kSymbol: the plane so many before this one.
  uint32_t back = 0;

  bool operator==(const PlaneTap&) const = default;
};
/// A tap is stored as `back * kTapKinds + kind`.
inline constexpr unsigned kTapKinds = 8;

/// Sorts a tap's values into `count` levels, which widen as the values grow.
struct PlaneLevels {
  static constexpr unsigned kMostPrecision = 8;
  /// Greater values count as this, which keeps every sum exact in a float.
  static constexpr uint32_t kCeiling = 1U << 22;

  PlaneTap tap;
  uint32_t precision = 0, lowest = 0, count = 1;

  /// Values below 2^precision have a level each; then each doubling has that many.
  static constexpr uint32_t level(uint32_t value, unsigned precision) {
    const uint32_t moved = std::min(value, kCeiling) + (1U << precision);
    const unsigned shift = std::bit_width(moved) - 1 - precision;
    return (shift << precision) + (moved >> shift) - (1U << precision);
  }
  uint32_t operator()(uint32_t value) const {
    return std::min(std::max(level(value, precision), lowest) - lowest, count - 1);
  }
};

/// A weighted sum of taps. The weights depend on the sample's call: which of a likelihood's
/// numbers is 0, for one, follows from that.
struct PlanePredictor {
  static constexpr size_t kClasses = 8, kMostTerms = 4;
  using ByClass = std::array<uint32_t, kClasses>;

  bool is_used = false;
  uint8_t shift = 0;
  std::vector<PlaneTap> terms;
  /// All modulo 2^32.
  std::array<ByClass, kMostTerms> weights{};
  ByClass constants{};

  uint32_t finish(uint32_t sum) const { return sum >> 31 != 0 ? 0 : sum >> shift; }
};

/// Values near the prediction become small symbols, and a prediction of 0 changes nothing.
constexpr uint32_t fold_value(uint32_t value, uint32_t prediction) {
  if (value > 2 * prediction) return value;
  return value >= prediction ? 2 * (value - prediction) : 2 * (prediction - value) - 1;
}
constexpr uint32_t unfold_symbol(uint32_t symbol, uint32_t prediction) {
  return symbol > 2 * prediction ? symbol : prediction + ((symbol >> 1) ^ (0 - (symbol & 1)));
}

/// One more key's part in the hash that picks a guess. The factor is 2^32 over the golden ratio.
constexpr uint32_t mix_key(uint32_t hash, uint32_t key) {
  return (std::rotl(hash, 15) + key) * 0x9E3779B1;
}

struct PlanePlan {
  static constexpr size_t kMostContexts = 2, kMostKeys = 3;
  static constexpr unsigned kFewestBits = 8, kMostBits = 12;

  PlanePredictor predictor;
  std::vector<PlaneLevels> contexts;
  /// If there are any, symbol 0 means the value that last came with these keys.
  std::vector<PlaneTap> keys;
  /// By row, if a tap reads them.
  std::vector<uint32_t> labels;

  /// The number of rANS states. With none there is no stream, and every symbol is `only_symbol`.
  uint8_t lanes = 0;
  uint32_t only_symbol = 0;
  /// Frequencies sum to 2^bits.
  uint8_t bits = kMostBits;
  /// The tokens and frequencies as they are stored: see plane_tables.hpp.
  std::string tables;

  /// The context one past the last is that of cells which have no value.
  uint32_t context_count() const;
  bool is_constant() const { return lanes == 0 && !predictor.is_used && keys.empty(); }
  std::vector<PlaneTap> taps() const;
  bool has_tap(PlaneTap::Kind kind) const;

  void write(std::string& out) const;
  /// `earlier` planes come before this one, which has `rows` rows.
  static PlanePlan read(ByteReader& in, size_t earlier, size_t rows);
};

}  // namespace h1fmt
