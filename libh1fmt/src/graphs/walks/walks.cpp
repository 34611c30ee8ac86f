// Turns rows into walks, by the rule of spec/duality.md.
//
// A haplotype follows its contig's backbone, and takes the detour of each allele that it carries,
// from left to right, unless an earlier detour has carried it past. Rows list carriers by allele
// and a walk needs alleles by carrier, so they are transposed, a batch of haplotypes at a time.
#include <algorithm>
#include <numeric>
#include <unordered_map>
#include <unordered_set>

#include "graphs/walks/allele_map.hpp"

namespace h1fmt {
namespace {

constexpr uint32_t kNoContig = UINT32_MAX;
/// The most carriers that are sorted by haplotype at a time.
constexpr uint64_t kBatchCarriers = uint64_t{1} << 25;

/// Numbers a contig's walks by sample and slot, whatever a record's ploidy is.
class WalkNumbers {
 public:
  explicit WalkNumbers(const std::vector<uint32_t>& ploidies) : first_(ploidies.size() + 1) {
    std::partial_sum(ploidies.begin(), ploidies.end(), first_.begin() + 1);
  }
  uint32_t size() const { return first_.back(); }
  uint32_t first(uint32_t sample) const { return first_[sample]; }

  /// Calls `visit(walk, column)` for each haplotype of the row.
  template <class Visit>
  void for_each(const Row& row, uint32_t ploidy, Visit visit) {
    if (row.empty()) return;
    if (ploidy != ploidy_) index_columns(ploidy);
    row.for_each([&](uint32_t column) {
      if (by_column_[column] < size()) visit(by_column_[column], column);
    });
  }

 private:
  void index_columns(uint32_t ploidy) {
    ploidy_ = ploidy;
    by_column_.clear();
    for (size_t sample = 0; sample + 1 < first_.size(); ++sample) {
      for (uint32_t walk = first_[sample]; walk < first_[sample] + ploidy; ++walk) {
        by_column_.push_back(walk < first_[sample + 1] ? walk : size());
      }
    }
  }

  std::vector<uint32_t> first_, by_column_;
  uint32_t ploidy_ = 0;
};

uint64_t key_of(Edge edge) { return uint64_t{edge.from} << 32 | edge.to; }

/// Stays at the limit once it is there, where an unknown length takes it too.
uint64_t add_length(uint64_t sum, uint64_t length, uint64_t copies = 1) {
  if (sum >= kPositionLimit || length > (kPositionLimit - sum) / copies) return kPositionLimit;
  return sum + length * copies;
}

}  // namespace

void DualGraph::order_alleles() {
  std::unordered_map<std::string_view, uint32_t> numbers;
  for (uint32_t i = 0; i < cohort_.contigs.size(); ++i) numbers[cohort_.contigs[i].name] = i;
  for (const Backbone& backbone : map_.backbones) {
    const auto found = numbers.find(backbone.contig);
    const bool has_calls =
        found != numbers.end() && !cohort_.contigs[found->second].ploidies.empty();
    contig_numbers_.push_back(has_calls ? found->second : kNoContig);
  }
  orders_.resize(map_.backbones.size());
  for (uint32_t allele = 0; allele < map_.detours.size(); ++allele) {
    const Detour& detour = map_.detours[allele];
    if (detour.move == Move::kNone) continue;
    if (map_.backbones[detour.backbone].contig != cohort_.contig_of(allele)) {
      corrupt("allele-map", "an allele is on the backbone of another contig");
    }
    if (detour.move != Move::kNote) orders_[detour.backbone].push_back(allele);
  }
  for (std::vector<uint32_t>& order : orders_) {
    std::ranges::stable_sort(order, {},
                             [&](uint32_t allele) { return rank(map_.detours[allele]); });
  }
}

void DualGraph::find_overlaps() {
  for (size_t number = 0; number < orders_.size(); ++number) {
    if (contig_numbers_[number] == kNoContig) continue;
    const Cohort::Contig& contig = cohort_.contigs[contig_numbers_[number]];
    WalkNumbers walks(contig.ploidies);
    std::vector<uint64_t> barriers(walks.size());
    std::vector<uint32_t> last_taken(walks.size());
    for (const uint32_t allele : orders_[number]) {
      const Detour& detour = map_.detours[allele];
      const Row& carriers = cohort_.alleles[allele].carriers;
      const uint64_t own_rank = rank(detour), own_barrier = barrier(detour);
      std::vector<uint32_t> blocked;
      uint64_t conflicts = 0;
      walks.for_each(carriers, cohort_.site_of(allele).ploidy, [&](uint32_t walk, uint32_t column) {
        if (own_rank >= barriers[walk]) {
          barriers[walk] = own_barrier;
          last_taken[walk] = allele;
        } else {
          blocked.push_back(column);
          // A record that repeats another is taken once, and loses nothing.
          conflicts += map_.detours[last_taken[walk]] != detour;
        }
      });
      if (blocked.empty()) continue;
      blocked_[allele] = Row(carriers.width(), std::move(blocked));
      cohort_.exceptions.add(Exceptions::kOverlap, conflicts, contig.name,
                             cohort_.site_of(allele).position);
    }
  }
}

void DualGraph::count_unplaced() {
  for (uint32_t number = 0; number < map_.detours.size(); ++number) {
    if (map_.detours[number].move != Move::kNone) continue;
    const Cohort::Allele& allele = cohort_.alleles[number];
    const std::string_view alt = cohort_.alts[number];
    Exceptions::Kind kind = Exceptions::kSymbolic;
    if (allele.change.move != Move::kNone) {
      kind = Exceptions::kOutside;
    } else if (alt == "*") {
      kind = Exceptions::kStar;
    } else if (alt == "<BND>" ||
               (!allele.change.symbolic && alt.find_first_of("[].") != alt.npos)) {
      kind = Exceptions::kBreakend;
    }
    cohort_.exceptions.add(kind, allele.carriers.count(), cohort_.contig_of(number),
                           cohort_.site_of(number).position);
  }
}

Row DualGraph::takers(uint32_t allele) const {
  const Row& carriers = cohort_.alleles[allele].carriers;
  if (map_.detours[allele].move == Move::kNone) return Row(carriers.width());
  const auto blocked = blocked_.find(allele);
  return blocked == blocked_.end() ? carriers : carriers - blocked->second;
}

void DualGraph::for_each_walk(const std::function<void(const Walk&)>& visit) const {
  std::vector<uint32_t> taken;
  for (uint32_t number = 0; number < orders_.size(); ++number) {
    if (contig_numbers_[number] == kNoContig) continue;
    WalkNumbers walks(cohort_.contigs[contig_numbers_[number]].ploidies);
    const auto for_each_taker = [&](auto action) {
      for (const uint32_t allele : orders_[number]) {
        walks.for_each(takers(allele), cohort_.site_of(allele).ploidy,
                       [&](uint32_t walk, uint32_t) { action(walk, allele); });
      }
    };
    std::vector<uint64_t> starts(walks.size() + 1);
    for_each_taker([&](uint32_t walk, uint32_t) { ++starts[walk + 1]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<uint64_t> ends = starts;
    uint32_t sample = 0;
    for (uint32_t first = 0, last = 1; first < walks.size(); first = last++) {
      const uint64_t base = starts[first];
      while (last < walks.size() && starts[last + 1] - base <= kBatchCarriers) ++last;
      taken.resize(starts[last] - base);
      for_each_taker([&](uint32_t walk, uint32_t allele) {
        if (walk >= first && walk < last) taken[ends[walk]++ - base] = allele;
      });
      for (uint32_t walk = first; walk < last; ++walk) {
        while (walks.first(sample + 1) <= walk) ++sample;
        visit({number, sample, walk - walks.first(sample),
               std::span(taken).subspan(starts[walk] - base, ends[walk] - starts[walk])});
      }
    }
  }
}

void DualGraph::append_detour(const Detour& detour, std::vector<Step>& steps) const {
  const auto segments =
      std::span(map_.backbones[detour.backbone].segments).subspan(detour.first, detour.count);
  if (detour.has_node()) steps.push_back(make_step(detour.operand));
  if (detour.move == Move::kInvert) {
    for (size_t i = segments.size(); i-- > 0;) steps.push_back(make_step(segments[i], true));
  }
  if (detour.move != Move::kRepeat) return;
  within_limit(steps.size() + segments.size() * detour.operand, limits_.path_steps,
               "steps in a path");
  for (uint32_t copy = 0; copy < detour.operand; ++copy) {
    for (const uint32_t node : segments) steps.push_back(make_step(node));
  }
}

void DualGraph::append_steps(const Walk& walk, std::vector<Step>& steps) const {
  const std::vector<uint32_t>& segments = map_.backbones[walk.backbone].segments;
  auto next = segments.begin();
  const auto follow_backbone = [&](auto end) {
    steps.resize(steps.size() + (end - next));
    std::transform(next, end, steps.end() - (end - next), [](uint32_t n) { return make_step(n); });
  };
  for (const uint32_t allele : walk.alleles) {
    const Detour& detour = map_.detours[allele];
    follow_backbone(segments.begin() + detour.leaves());
    append_detour(detour, steps);
    next = segments.begin() + detour.rejoins();
  }
  follow_backbone(segments.end());
}

std::vector<Step> DualGraph::route(const Detour& detour) const {
  std::vector<Step> steps;
  if (detour.move == Move::kNone || detour.move == Move::kNote) return steps;
  const std::vector<uint32_t>& segments = map_.backbones[detour.backbone].segments;
  if (detour.leaves() > 0) steps.push_back(make_step(segments[detour.leaves() - 1]));
  append_detour(detour, steps);
  if (detour.rejoins() < segments.size()) steps.push_back(make_step(segments[detour.rejoins()]));
  return steps;
}

std::vector<Edge> DualGraph::missing_edges() const {
  const EdgeMap present(graph_.node_count(), graph_.edges);
  std::vector<Edge> missing;
  std::vector<Step> steps;
  const auto check_steps = [&](auto add) {
    for (size_t i = 1; i < steps.size(); ++i) {
      if (present.find_arc(steps[i - 1], steps[i]) != EdgeMap::kNoArc) continue;
      add(Edge{steps[i - 1], steps[i]}.canonical());
    }
    steps.clear();
  };
  const auto add = [&](Edge edge) { missing.push_back(edge); };
  for (uint32_t number = 0; number < orders_.size(); ++number) {
    append_steps({number}, steps);
    check_steps(add);
    for (const uint32_t allele : orders_[number]) {
      Detour detour = map_.detours[allele];
      if (detour.move == Move::kRepeat) detour.operand = 1;  // More copies cross no more edges.
      steps = route(detour);
      check_steps(add);
    }
  }
  std::unordered_set<uint64_t> seen;
  const auto add_once = [&](Edge edge) {
    if (seen.insert(key_of(edge)).second) add(edge);
  };
  // A walk leaves those edges only where it goes from one detour straight into the next.
  for_each_walk([&](const Walk& walk) {
    const std::vector<uint32_t>& segments = map_.backbones[walk.backbone].segments;
    const auto detour = [&](size_t i) -> auto& { return map_.detours[walk.alleles[i]]; };
    for (size_t first = 0, last = 1; first < walk.alleles.size(); first = last++) {
      while (last < walk.alleles.size() && detour(last - 1).rejoins() == detour(last).leaves()) {
        ++last;
      }
      if (last == first + 1) continue;
      const uint32_t leaves = detour(first).leaves(), rejoins = detour(last - 1).rejoins();
      if (leaves > 0) steps.push_back(make_step(segments[leaves - 1]));
      for (size_t i = first; i < last; ++i) append_detour(detour(i), steps);
      if (rejoins < segments.size()) steps.push_back(make_step(segments[rejoins]));
      check_steps(add_once);
    }
  });
  // A merge sort, since the backbones' edges and the routes' are each nearly in order.
  std::ranges::stable_sort(missing, {}, [](Edge edge) { return key_of(edge); });
  missing.erase(std::unique(missing.begin(), missing.end()), missing.end());
  return missing;
}

std::string DualGraph::backbone_sample() const {
  std::string name = "REF";
  while (std::ranges::find(cohort_.samples, name) != cohort_.samples.end()) name += '_';
  return name;
}

uint64_t DualGraph::path_count() const {
  uint64_t count = map_.backbones.size();
  for (const uint32_t contig : contig_numbers_) {
    if (contig == kNoContig) continue;
    for (const uint32_t ploidy : cohort_.contigs[contig].ploidies) count += ploidy;
  }
  return count;
}

PathInfo DualGraph::info_of(const Walk& walk, std::string sample, uint32_t haplotype,
                            uint64_t start) const {
  const Backbone& backbone = map_.backbones[walk.backbone];
  uint64_t end = start, steps = 0;
  const auto cross = [&](size_t first, size_t last, uint64_t copies) {
    end = add_length(end, backbone.cuts[last] - backbone.cuts[first], copies);
    steps += (last - first) * copies;
  };
  uint32_t next = 0;
  for (const uint32_t allele : walk.alleles) {
    const Detour& detour = map_.detours[allele];
    cross(next, detour.leaves(), 1);
    next = detour.rejoins();
    if (detour.has_node()) {
      end = add_length(end, graph_.lengths[detour.operand]);
      ++steps;
    } else if (detour.move != Move::kSkip) {
      cross(detour.first, next, detour.move == Move::kRepeat ? detour.operand : 1);
    }
  }
  cross(next, backbone.segments.size(), 1);
  return {true,
          escape_name(backbone.contig),
          std::move(sample),
          std::to_string(haplotype),
          std::to_string(start),
          end < kPositionLimit ? std::to_string(end) : "*",
          steps};
}

PathInfo DualGraph::backbone_info(uint32_t backbone) const {
  return info_of({backbone}, backbone_sample(), 0, map_.backbones[backbone].cuts.front());
}

PathInfo DualGraph::walk_info(const Walk& walk) const {
  return info_of(walk, escape_name(cohort_.samples[walk.sample], "#"), walk.slot + 1, 0);
}

PathSource DualGraph::paths() const {
  return [this](const PathVisitor& visit) {
    std::vector<Step> steps;
    const auto show = [&](const Walk& walk, const PathInfo& info) {
      steps.clear();
      append_steps(walk, steps);
      visit(info, steps);
    };
    for (uint32_t number = 0; number < map_.backbones.size(); ++number) {
      show({number}, backbone_info(number));
    }
    for_each_walk([&](const Walk& walk) { show(walk, walk_info(walk)); });
  };
}

}  // namespace h1fmt
