#include "tiles/plane_plan.hpp"

namespace h1fmt {
namespace {

void require_plane_plan(bool holds) {
  if (!holds) corrupt("plane-plan", "a number in a plane's plan is out of range");
}

uint32_t read_at_most(ByteReader& in, uint64_t most) {
  const uint64_t value = in.varint();
  require_plane_plan(value <= most);
  return value;
}

PlaneTap read_tap(ByteReader& in, size_t earlier) {
  const uint64_t code = in.varint(), back = code / kTapKinds;
  const auto kind = static_cast<PlaneTap::Kind>(code % kTapKinds);
  require_plane_plan(kind >= PlaneTap::kValue ? back >= 1 && back <= earlier : back == 0);
  return {kind, static_cast<uint32_t>(back)};
}

PlanePredictor read_predictor(ByteReader& in, size_t earlier) {
  PlanePredictor predictor;
  const size_t classes = read_at_most(in, PlanePredictor::kClasses);
  if (classes == 0) return predictor;
  predictor.is_used = true;
  predictor.shift = read_at_most(in, 31);
  predictor.terms.resize(read_at_most(in, PlanePredictor::kMostTerms));
  for (PlaneTap& tap : predictor.terms) {
    tap = read_tap(in, earlier);
    require_plane_plan(tap.kind != PlaneTap::kPrediction);
  }
  for (size_t at = 0; at < PlanePredictor::kClasses; ++at) {
    const auto read = [&](PlanePredictor::ByClass& numbers) {
      numbers[at] = at < classes ? static_cast<uint32_t>(unzigzag(in.varint())) : numbers[at - 1];
    };
    for (size_t term = 0; term < predictor.terms.size(); ++term) read(predictor.weights[term]);
    read(predictor.constants);
  }
  return predictor;
}

}  // namespace

uint32_t PlanePlan::context_count() const {
  uint32_t count = 1;
  for (const PlaneLevels& levels : contexts) count *= levels.count;
  return count;
}

std::vector<PlaneTap> PlanePlan::taps() const {
  std::vector<PlaneTap> all = predictor.terms;
  for (const PlaneLevels& levels : contexts) all.push_back(levels.tap);
  all.insert(all.end(), keys.begin(), keys.end());
  return all;
}

bool PlanePlan::has_tap(PlaneTap::Kind kind) const {
  return std::ranges::count(taps(), kind, &PlaneTap::kind) > 0;
}

PlanePlan PlanePlan::read(ByteReader& in, size_t earlier, size_t rows) {
  PlanePlan plan;
  plan.predictor = read_predictor(in, earlier);
  plan.contexts.resize(read_at_most(in, kMostContexts));
  for (PlaneLevels& levels : plan.contexts) {
    levels = {read_tap(in, earlier), read_at_most(in, PlaneLevels::kMostPrecision),
              read_at_most(in, UINT16_MAX), read_at_most(in, kMostPlaneContexts)};
  }
  require_plane_plan(plan.context_count() >= 1 && plan.context_count() <= kMostPlaneContexts);
  plan.keys.resize(read_at_most(in, kMostKeys));
  for (PlaneTap& tap : plan.keys) tap = read_tap(in, earlier);
  for (size_t left = plan.has_tap(PlaneTap::kLabel) ? rows : 0; left > 0; --left) {
    plan.labels.push_back(read_at_most(in, UINT32_MAX));
  }
  plan.lanes = read_at_most(in, kMostLanes);
  if (plan.lanes == 0) {
    plan.only_symbol = read_at_most(in, UINT32_MAX);
    return plan;
  }
  plan.bits = read_at_most(in, kMostBits);
  require_plane_plan(plan.lanes >= kCellGroup && std::has_single_bit(plan.lanes) &&
                     plan.bits >= kFewestBits);
  plan.tables = in.string();
  return plan;
}

}  // namespace h1fmt
