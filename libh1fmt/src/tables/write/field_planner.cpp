// Decides how a field is coded: by profile and size, and with a base or without.
#include <limits>

#include "tables/write/field_sample.hpp"

namespace h1fmt {
namespace {

FieldPlan plain_plan(const Field& field) {
  if (field.is_label) return {.coding = FieldPlan::kVarints, .base = FieldPlan::kNovel};
  if (!std::ranges::is_sorted(field.values)) return {.coding = FieldPlan::kVarints};
  return {.coding = FieldPlan::kVarints, .base = FieldPlan::kCopy, .operands = {{0, 1}}};
}

FieldPlan choose_base(const FieldSample& sample, decltype(plan_counted) complete) {
  constexpr double kAnyCost = std::numeric_limits<double>::max();
  if (sample.field().is_label) return complete(sample, {.base = FieldPlan::kNovel}, kAnyCost).plan;
  const double plain_bits = complete(sample, {}, -1).bits;
  const Estimate based = complete(sample, sample.best_base(), plain_bits * 1.05);
  if (based.bits < plain_bits / 8) return based.plan;
  const Estimate unbased = complete(sample, {}, kAnyCost);
  return based.bits < std::min(unbased.bits, plain_bits) ? based.plan : unbased.plan;
}

}  // namespace

FieldPlan plan_field(const FieldSetting& setting, Profile profile, uint32_t stride) {
  const Values& values = setting.field.values;
  const size_t size = values.size();
  if (std::ranges::adjacent_find(values, std::not_equal_to()) == values.end()) return {};
  const size_t fewest = profile == Profile::kArchive ? 8 : 24;
  if (profile == Profile::kDirect || size < fewest) return plain_plan(setting.field);

  // The search takes time in proportion to the field, whatever the number of fields before it.
  if (profile == Profile::kArchive) {
    return choose_base({setting, std::clamp<size_t>(size / 16, 1536, 16384),
                        std::clamp<size_t>(size / 4, 16, 400), stride},
                       plan_modelled);
  }
  FieldPlan plan = choose_base({setting, std::clamp<size_t>(size / 96, 256, 1024),
                                std::clamp<size_t>(size / 64, 3, 160), stride},
                               plan_counted);
  // Stored tables would outweigh so few values.
  if (size < 200) {
    plan.coding = FieldPlan::kModelled;
    plan.depth = 2;
  }
  return plan;
}

}  // namespace h1fmt
