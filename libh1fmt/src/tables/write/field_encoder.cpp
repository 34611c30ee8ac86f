#include <utility>

#include "entropy/range_coder.hpp"
#include "entropy/rans.hpp"
#include "tables/field_model.hpp"

namespace h1fmt {
namespace {

void write_taps(std::string& out, const Taps& taps) {
  for (const Tap& tap : taps) {
    put_varint(out, tap.back);
    put_varint(out, uint64_t{tap.lag} * 4 + tap.view);
  }
}

std::string encode_counted_field(FieldPlan& plan, const FieldSetting& setting,
                                 std::vector<uint64_t>& symbols, uint64_t largest) {
  // A right guess is 0 and any other symbol one more, for which the largest has no room.
  if (largest == UINT64_MAX) plan.guesses = false;
  plan.contexts.resize(1 + plan.guesses);
  CountedContexts contexts(plan, setting);
  std::vector<uint16_t> tables(symbols.size());
  for (size_t i = 0; i < symbols.size(); ++i) {
    const uint32_t row = setting.field.rows[i];
    tables[i] = contexts.table(row);
    if (!plan.guesses) continue;
    const uint64_t guess = std::exchange(contexts.guess(row), symbols[i]);
    symbols[i] = symbols[i] == guess ? 0 : symbols[i] + 1;
  }
  std::vector<uint64_t> sample;
  for (size_t i = 0; i < symbols.size(); i += symbols.size() / 1024 | 1)
    sample.push_back(symbols[i]);
  return encode_counted(symbols, tables, Alphabet(sample, largest + plan.guesses, 2));
}

}  // namespace

void FieldPlan::write(std::string& out) const {
  put_fixed(out, coding + 4 * base + 32 * is_signed + 64 * guesses, 1);
  write_taps(out, operands);
  if (coding == kConstant || coding == kModelled) put_varint(out, bound);
  if (coding < kModelled) return;
  if (coding == kModelled) {
    put_fixed(out, depth, 1);
    put_fixed(out, contexts.size(), 1);
  }
  for (const Taps& taps : contexts) {
    put_fixed(out, taps.size(), 1);
    write_taps(out, taps);
  }
}

std::string encode_field(FieldPlan& plan, const FieldSetting& setting) {
  Field& field = setting.field;
  const size_t size = field.rows.size();
  if (!plan.operands.empty()) field.residuals.resize(size);
  if (plan.coding == FieldPlan::kConstant) {
    plan.bound = size == 0 ? 0 : field.values[0];
    return "";
  }
  std::vector<uint64_t> symbols(size);
  FieldSymbols source(plan, setting);
  uint64_t least = UINT64_MAX, largest = 0;
  for (size_t i = 0; i < size; ++i) {
    symbols[i] = source.symbol(i);
    least = std::min(least, symbols[i]);
    largest = std::max(largest, symbols[i]);
  }
  const bool is_constant = least == largest;
  plan.is_signed = largest >> 63 != 0;
  if (plan.is_signed) {
    largest = 0;
    for (uint64_t& symbol : symbols) largest = std::max(largest, symbol = zigzag(symbol));
  }
  plan.bound = plan.is_signed ? magnitude(largest) : largest;

  std::string stream;
  if (is_constant) {
    plan.coding = FieldPlan::kConstant;
    plan.guesses = false;
    plan.bound = symbols[0];
  } else if (plan.coding == FieldPlan::kCounted) {
    stream = encode_counted_field(plan, setting, symbols, largest);
  } else if (plan.coding == FieldPlan::kVarints) {
    for (const uint64_t symbol : symbols) put_varint(stream, symbol);
  } else {
    RangeEncoder coder;
    with_model(plan, setting, [&](auto& model) {
      for (size_t i = 0; i < size; ++i) model.code(coder, field.rows[i], symbols[i]);
    });
    stream = coder.finish();
  }
  return stream;
}

}  // namespace h1fmt
