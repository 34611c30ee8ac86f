// Takes the samples' text apart into shapes and planes of numbers.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tiles/stripe.hpp"

namespace h1fmt {

struct SplitPlane {
  /// The records that have a row, ascending.
  std::vector<uint32_t> records;
  /// The rows end to end, each of `padded_cells(samples)`. Empty for a column with one shape.
  std::vector<uint32_t> values;
};

struct SplitStripe {
  /// All but the planes' plans.
  StripePlan plan;
  std::vector<SplitPlane> planes;
};

/// Empties the records' sample text.
SplitStripe split_stripe(std::span<StripeRecord> records, size_t samples);

}  // namespace h1fmt
