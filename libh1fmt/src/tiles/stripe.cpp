#include "tiles/stripe.hpp"

#include <algorithm>

namespace h1fmt {
namespace {

void require(bool holds, const char* cause) {
  if (!holds) corrupt("stripe-layout", cause);
}

StripePlan::Column read_column(ByteReader& in) {
  StripePlan::Column column{std::string(in.string())};
  for (uint64_t left = in.count(); left > 0; --left) {
    const CellShape& shape = column.dictionary.shapes.emplace_back(in.string());
    column.dictionary.room = std::max(column.dictionary.room, shape.room());
    column.shape_gaps.push_back(shape.gaps());
    column.gaps = std::max(column.gaps, shape.gaps());
  }
  return column;
}

StripePlan::Form read_form(ByteReader& in, const std::vector<StripePlan::Column>& columns) {
  StripePlan::Form form(in.count());
  for (StripePlan::Use& use : form) {
    const uint64_t column = in.varint(), gaps = in.varint();
    require(column < columns.size() && gaps <= columns[column].gaps,
            "a form names a column or a gap that is not there");
    use = {static_cast<uint32_t>(column), static_cast<uint32_t>(gaps)};
  }
  StripePlan::Form sorted = form;
  std::ranges::sort(sorted);
  require(std::ranges::adjacent_find(sorted, {}, &StripePlan::Use::column) == sorted.end(),
          "a form names a column twice");
  return form;
}

}  // namespace

std::vector<StripeShape> read_grid(std::string_view payload, uint64_t records) {
  ByteReader in(payload);
  std::vector<StripeShape> stripes;
  for (uint64_t left = in.count(); left > 0; --left) {
    const uint64_t count = in.varint(), width = in.varint();
    if (count == 0 || count > records || width == 0 || width % kMostLanes != 0 ||
        width > UINT32_MAX) {
      corrupt("grid", "a stripe's records or the width of its tiles are out of range");
    }
    stripes.push_back({static_cast<uint32_t>(count), static_cast<uint32_t>(width)});
    records -= count;
  }
  in.expect_end();
  if (records > 0) corrupt("grid", "the stripes do not cover the block's records");
  return stripes;
}

StripePlan StripePlan::read(std::string_view payload, StripeShape shape, size_t samples,
                            const Limits& limits) {
  ByteReader in(payload);
  StripePlan plan;
  uint64_t planes = 0;
  for (uint64_t left = in.count(); left > 0; --left) {
    Column& column = plan.columns.emplace_back(read_column(in));
    column.first_plane = planes;
    planes = within_limit(planes + 1 + column.gaps, limits.block_rows, "planes in a stripe");
  }
  for (uint64_t left = in.count(); left > 0; --left)
    plan.forms.push_back(read_form(in, plan.columns));
  std::vector<uint64_t> uses(plan.forms.size());
  while (plan.form_numbers.size() < shape.records) {
    const uint64_t number = in.varint();
    require(number < plan.forms.size(), "a record names a form that is not there");
    plan.form_numbers.push_back(number);
    ++uses[number];
  }
  const auto claim = [&](uint64_t count) {
    plan.values = within_limit(plan.values + count, limits.table_values, "values in a stripe");
  };
  std::vector<uint32_t> rows(planes);
  for (size_t number = 0; number < plan.forms.size(); ++number) {
    if (uses[number] == 0) continue;
    for (const Use& use : plan.forms[number]) {
      claim(uses[number] * (use.gaps + 1) * samples);
      const uint32_t first = plan.columns[use.column].first_plane;
      for (uint32_t plane = first; plane <= first + use.gaps; ++plane) rows[plane] += uses[number];
    }
  }
  within_memory(planes * (sizeof(PlanePlan) + sizeof(uint32_t) * samples), limits, "a stripe");
  for (size_t plane = 0; plane < planes; ++plane) {
    plan.planes.push_back(PlanePlan::read(in, plane, rows[plane]));
    if (!plan.planes.back().keys.empty()) claim(shape.tiles(samples) << kPlaneGuessBits);
  }
  in.expect_end();
  return plan;
}

}  // namespace h1fmt
