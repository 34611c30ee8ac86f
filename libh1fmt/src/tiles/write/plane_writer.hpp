// The writer's side of a plane: choosing its plan from a sample, and coding its symbols.
// None of this binds a reader; spec/tiles.md, "Choosing a plan", says what is tried.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "tiles/plane_tables.hpp"

namespace h1fmt {

/// Within 0.005 of the logarithm, and the same on every machine: the exponent, plus a parabola
/// through the fraction.
inline float rough_log2(float x) {
  const auto bits = std::bit_cast<uint32_t>(x);
  const float fraction = static_cast<float>(bits & 0x7fffff) / 0x800000;
  return static_cast<float>(static_cast<int>(bits >> 23) - 127) +
         fraction * (1.3466F - 0.3466F * fraction);
}

/// Tokens for a plane's symbols: narrow where symbols are many or uneven, and wide elsewhere.
class TokenChoice {
 public:
  /// Each of `symbols` stands for `weight` of the plane's.
  TokenChoice(std::span<const uint32_t> symbols, float weight);

  const std::vector<PlaneToken>& tokens() const { return tokens_; }
  /// For one of the symbols that were given.
  uint8_t token(uint32_t symbol) const {
    return symbol < small_.size() ? small_[symbol] : large_[magnitude(symbol)];
  }

 private:
  /// The bit length and the two bits below the leading one.
  static unsigned magnitude(uint32_t symbol) {
    const unsigned shift = std::bit_width(symbol | 4) - 3;
    return 4 * shift + (symbol >> shift);
  }
  float divide(uint32_t first, unsigned bits);

  /// The number of small symbols below each.
  std::vector<uint32_t> below_;
  float total_ = 0, token_cost_ = 0;
  unsigned precision_ = 0;
  std::vector<PlaneToken> tokens_;
  std::vector<uint8_t> small_;
  std::array<uint8_t, 128> large_{};
};

/// Some of a plane's cells, with what each tap that might be used gives for them.
struct PlaneSample {
  struct Feature {
    PlaneTap tap;
    std::vector<uint32_t> values;
    /// Whether arithmetic on it means anything.
    bool is_number = false;
    /// What using it adds to the plan.
    float bits = 0;
  };

  std::vector<uint32_t> values, calls;
  std::vector<Feature> features;
  bool is_number = false;
  /// The cells of the plane that each of these stands for.
  float weight = 1;
};

PlanePredictor fit_predictor(const PlaneSample& sample, std::vector<uint32_t>& predictions);

class PlanePlanner {
 public:
  /// Fills in the predictor, the contexts and the keys.
  PlanePlan plan(const PlaneSample& sample);

 private:
  /// Counts by context and token, all 0 between uses.
  std::vector<uint16_t> counts_;
};

/// A plane's rows end to end, `pitch` cells each. Cells without a value have symbol 0.
struct PlaneSymbols {
  std::span<const uint32_t> symbols;
  std::span<const uint16_t> contexts;
  size_t samples = 0, pitch = 0, tile_width = 0;
};

/// Completes the plan, and returns each tile's stream, or none if the plane needs none.
/// Adds the entries of the reader's tables to `entries`.
std::vector<std::string> encode_plane(PlanePlan& plan, const PlaneSymbols& plane,
                                      uint64_t& entries);

}  // namespace h1fmt
