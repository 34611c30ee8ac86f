// The samples' fields of a stripe of records, cut into tiles of samples: spec/tiles.md.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/container.hpp"
#include "h1fmt/record.hpp"
#include "tiles/plane_plan.hpp"
#include "tiles/sample_fields.hpp"

namespace h1fmt {

/// What a block's GRID section says of a stripe.
struct StripeShape {
  uint32_t records = 0, tile_width = 0;

  size_t tiles(size_t samples) const { return (samples + tile_width - 1) / tile_width; }
};

std::string write_grid(std::span<const StripeShape> stripes);
std::vector<StripeShape> read_grid(std::string_view payload, uint64_t records);

/// The payload of a STRP section.
struct StripePlan {
  /// One FORMAT key. Its planes are that of its shapes, and then one for each gap.
  struct Column {
    std::string name;
    std::vector<std::string> stored_shapes;
    uint32_t gaps = 0;
    // These follow from the above.
    uint32_t first_plane = 0;
    ShapeList dictionary;
    std::vector<uint32_t> shape_gaps;
  };
  /// A column that a record has, with the number of its gaps that have rows there.
  struct Use {
    uint32_t column = 0, gaps = 0;

    auto operator<=>(const Use&) const = default;
  };
  /// By place in FORMAT.
  using Form = std::vector<Use>;

  std::vector<Column> columns;
  std::vector<Form> forms;
  /// By record.
  std::vector<uint32_t> form_numbers;
  std::vector<PlanePlan> planes;
  /// What counts against the limit on values, but for the frequency tables.
  uint64_t values = 0;

  std::string write() const;
  static StripePlan read(std::string_view payload, StripeShape shape, size_t samples,
                         const Limits& limits);
};

/// Calls `add(sample, weight)` so that each sample's weights sum to its call before it is capped.
template <class Add>
void weigh_calls(const Genotypes& calls, Add add) {
  const auto weigh = [&](const Row& row, uint32_t weight) {
    if (calls.ploidy == 2) return row.for_each([&](uint32_t slot) { add(slot / 2, weight); });
    if (calls.ploidy > 0) row.for_each([&](uint32_t slot) { add(slot / calls.ploidy, weight); });
  };
  // With 1, 3 and 7, no two diploid calls of the first three ALT alleles have the same sum.
  for (size_t i = 0; i < calls.alleles.size(); ++i) {
    weigh(calls.alleles[i], (2U << std::min<size_t>(i, 3)) - 1);
  }
  weigh(calls.missing, 15);
}
inline constexpr uint32_t kHighestCall = 15;

/// A record on its way into a stripe.
struct StripeRecord {
  std::string format, samples;
  Genotypes calls;
};

/// A STRP section and its TILE sections.
std::vector<Section> encode_stripe(std::vector<StripeRecord> records, size_t samples,
                                   uint32_t tile_width);

}  // namespace h1fmt
