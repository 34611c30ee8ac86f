
#include "entropy/range_coder.hpp"
#include "entropy/rans.hpp"
#include "tables/field_model.hpp"

namespace h1fmt {
namespace {

void decode_counted_field(const FieldPlan& plan, std::string_view stream,
                          const FieldSetting& setting) {
  FieldSymbols target(plan, setting);
  CountedContexts contexts(plan, setting);
  const CountedDecoder decoder(stream);
  CountedDecoder::Place place = decoder.place();
  const std::span<const uint32_t> rows = setting.field.rows;
  const bool guesses = plan.guesses;
  for (size_t i = 0; i < rows.size(); ++i) {
    uint64_t symbol = decoder.next(contexts.table(rows[i]), place);
    if (guesses) {
      uint64_t& guess = contexts.guess(rows[i]);
      symbol = guess = symbol == 0 ? guess : symbol - 1;
    }
    target.restore(i, symbol);
  }
}

}  // namespace

void decode_field(const FieldPlan& plan, std::string_view stream, const FieldSetting& setting) {
  Field& field = setting.field;
  const size_t size = field.rows.size();
  if (plan.coding == FieldPlan::kConstant && plan.base == FieldPlan::kNone) {
    return field.values.assign(size, plan.is_signed ? unzigzag(plan.bound) : plan.bound);
  }
  field.values.resize(size);
  if (!plan.operands.empty()) field.residuals.resize(size);
  FieldSymbols target(plan, setting);
  if (plan.coding == FieldPlan::kConstant) {
    for (size_t i = 0; i < size; ++i) target.restore(i, plan.bound);
  } else if (plan.coding == FieldPlan::kVarints) {
    ByteReader in(stream);
    for (size_t i = 0; i < size; ++i) target.restore(i, in.varint());
    in.expect_end();
  } else if (plan.coding == FieldPlan::kCounted) {
    decode_counted_field(plan, stream, setting);
  } else {
    RangeDecoder coder(stream);
    with_model(plan, setting, [&](auto& model) {
      for (size_t i = 0; i < size; ++i) target.restore(i, model.code(coder, field.rows[i], 0));
    });
  }
}

}  // namespace h1fmt
