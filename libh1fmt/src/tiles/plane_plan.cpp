#include "tiles/plane_plan.hpp"

namespace h1fmt {
namespace {

constexpr unsigned kTapKinds = 8;

void require_plane_plan(bool holds) {
  if (!holds) corrupt("plane-plan", "a number in a plane's plan is out of range");
}

uint32_t read_at_most(ByteReader& in, uint64_t most) {
  const uint64_t value = in.varint();
  require_plane_plan(value <= most);
  return value;
}

void put_tap(std::string& out, PlaneTap tap) {
  put_varint(out, uint64_t{tap.back} * kTapKinds + tap.kind);
}

PlaneTap read_tap(ByteReader& in, size_t earlier) {
  const uint64_t code = in.varint(), back = code / kTapKinds;
  const auto kind = static_cast<PlaneTap::Kind>(code % kTapKinds);
  require_plane_plan(kind >= PlaneTap::kValue ? back >= 1 && back <= earlier : back == 0);
  return {kind, static_cast<uint32_t>(back)};
}

void put_predictor(std::string& out, const PlanePredictor& predictor) {
  const auto is_repeat = [&](size_t at) {
    return predictor.constants[at] == predictor.constants[at - 1] &&
           std::ranges::all_of(predictor.weights, [&](auto& by) { return by[at] == by[at - 1]; });
  };
  size_t classes = predictor.is_used ? PlanePredictor::kClasses : 0;
  while (classes > 1 && is_repeat(classes - 1)) --classes;
  put_varint(out, classes);
  if (classes == 0) return;
  put_varint(out, predictor.shift);
  put_varint(out, predictor.terms.size());
  for (const PlaneTap tap : predictor.terms) put_tap(out, tap);
  const auto put = [&](uint32_t number) {
    put_varint(out, zigzag(static_cast<int64_t>(static_cast<int32_t>(number))));
  };
  for (size_t at = 0; at < classes; ++at) {
    for (size_t term = 0; term < predictor.terms.size(); ++term) put(predictor.weights[term][at]);
    put(predictor.constants[at]);
  }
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

void PlanePlan::write(std::string& out) const {
  put_predictor(out, predictor);
  put_varint(out, contexts.size());
  for (const PlaneLevels& levels : contexts) {
    put_tap(out, levels.tap);
    for (const uint32_t number : {levels.precision, levels.lowest, levels.count}) {
      put_varint(out, number);
    }
  }
  put_varint(out, keys.size());
  for (const PlaneTap tap : keys) put_tap(out, tap);
  for (const uint32_t label : labels) put_varint(out, label);
  put_varint(out, lanes);
  put_varint(out, lanes == 0 ? only_symbol : bits);
  if (lanes > 0) put_string(out, tables);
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
