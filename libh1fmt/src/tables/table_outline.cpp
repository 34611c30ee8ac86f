#include "tables/table_outline.hpp"

#include <algorithm>
#include <cstdint>

#include "entropy/byte_codecs.hpp"
#include "tables/field_plan.hpp"
#include "tables/shapes.hpp"

namespace h1fmt {
namespace {

constexpr size_t kAnyContext = UINT32_MAX;

void skip_field(ByteReader& plan) {
  if (FieldPlan::read(plan, kAnyContext).coding != FieldPlan::kConstant) plan.varint();
}

/// `dictionary` starts at the number of shapes, and is known to be whole.
std::optional<std::vector<std::string>> plain_shapes(ByteReader dictionary) {
  std::vector<std::string> texts;
  for (uint64_t left = dictionary.count(); left > 0; --left) {
    std::string& text = texts.emplace_back();
    for (uint8_t code = dictionary.byte(); code != kEndShape; code = dictionary.byte()) {
      if (code <= kCopyCell) return std::nullopt;
      text.push_back(static_cast<char>(code));
    }
  }
  return texts;
}

}  // namespace

std::vector<ColumnOutline> outline_table(std::string_view bytes, const Limits& limits) {
  ByteReader stored(bytes);
  const uint64_t size = stored.varint();
  const auto codec = static_cast<Codec>(stored.byte());
  const std::string expanded = expand(stored.string(), codec, size, limits);
  ByteReader plan(expanded);

  const uint64_t count = plan.varint();
  if (count > Table::kMaxColumns) corrupt("table-layout", "a table has more than 4096 columns");
  for (uint64_t layouts = plan.count(); layouts > 0; --layouts) {
    for (uint64_t cells = plan.count(); cells > 0; --cells) plan.varint();
  }
  skip_field(plan);
  std::vector<ColumnOutline> columns(count);
  for (uint64_t i = 0, column = 0; i < count; ++i, ++column) {
    column += unzigzag(plan.varint());
    if (column >= count) corrupt("table-layout", "a column is out of range");
    columns[column].name = plan.string();
    size_t fields = 1;
    if (plan.byte() != 0) {
      plan.varint();
      const ByteReader dictionary = plan;
      fields += ShapeDictionary(plan, kAnyContext).slot_count();
      columns[column].texts = plain_shapes(dictionary);
    }
    while (fields-- > 0) skip_field(plan);
  }
  return columns;
}

}  // namespace h1fmt
