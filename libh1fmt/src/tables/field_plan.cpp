#include "tables/field_plan.hpp"

namespace h1fmt {
namespace {

size_t operand_count(FieldPlan::Base base) {
  return base < FieldPlan::kCopy ? 0 : base == FieldPlan::kCopy ? 1 : 2;
}

void require_plan(bool holds) {
  if (!holds) corrupt("field-plan", "a field's plan is out of range");
}

Taps read_taps(ByteReader& in, size_t count, size_t earlier) {
  require_plan(count <= FieldPlan::kMaxTaps);
  Taps taps;
  while (taps.size() < count) {
    const uint64_t back = in.varint();
    const uint64_t packed = in.varint();
    const uint64_t lag = packed / 4;
    require_plan(back <= earlier && lag <= UINT32_MAX && (back > 0 || lag > 0) && packed % 4 < 3);
    taps.push_back({static_cast<uint32_t>(back), static_cast<uint32_t>(lag),
                    static_cast<Tap::View>(packed % 4)});
  }
  return taps;
}

}  // namespace

FieldPlan FieldPlan::read(ByteReader& in, size_t earlier) {
  const uint8_t mode = in.byte();
  require_plan(mode / 4 % 8 <= kRatio && mode < 128);
  FieldPlan plan;
  plan.coding = static_cast<Coding>(mode % 4);
  plan.base = static_cast<Base>(mode / 4 % 8);
  plan.is_signed = (mode & 32) != 0;
  plan.guesses = (mode & 64) != 0;
  plan.operands = read_taps(in, operand_count(plan.base), earlier);
  if (plan.coding == kConstant || plan.coding == kModelled) plan.bound = in.varint();
  if (plan.coding < kModelled) return plan;
  if (plan.coding == kModelled) plan.depth = in.byte();
  plan.contexts.resize(plan.coding == kModelled ? in.byte() : 1 + plan.guesses);
  require_plan(!plan.contexts.empty() && plan.contexts.size() <= kMaxContexts);
  for (Taps& taps : plan.contexts) taps = read_taps(in, in.byte(), earlier);
  require_plan(plan.coding == kModelled || plan.contexts[0].size() <= 1);
  return plan;
}

}  // namespace h1fmt
