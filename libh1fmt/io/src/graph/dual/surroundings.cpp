// The distinct paths around an allele, and who is on each.
#include <fmt/format.h>

#include <algorithm>

#include "graph/dual/haplotype.hpp"
#include "graph/graph_query.hpp"
#include "h1fmt/io/haplotypes.hpp"

namespace h1fmt::io {
namespace {

/// What each haplotype has at the allele itself, over all the records that name it.
class FocalCalls {
 public:
  using Call = Surrounding::Call;
  using enum Surrounding::Call;

  FocalCalls(AlleleFinder& finder, std::span<const AlleleHit> hits) {
    for (size_t i = 0; i < hits.size(); ++i) {
      const Genotypes& calls = finder.genotypes(hits[i]);
      if (i == 0 || hits[i].block != hits[i - 1].block || hits[i].record != hits[i - 1].record) {
        calls_.emplace_back(calls, Row(calls.missing.width()));
      }
      calls_.back().second = calls_.back().second | calls.alleles[hits[i].allele];
    }
  }

  Call of(const Walk& walk) const {
    Call best = kUnknown;
    for (const auto& [calls, carriers] : calls_) {
      const uint32_t column = walk.sample * calls.ploidy + walk.slot;
      if (walk.slot >= calls.ploidy || calls.missing.contains(column) ||
          calls.absent.contains(column))
        continue;
      best = std::min(best, carriers.contains(column) ? kCarrier : kOther);
    }
    return best;
  }

 private:
  /// With the carriers of those of the record's alleles that are named.
  std::vector<std::pair<Genotypes, Row>> calls_;
};

std::string path_text(const DualGraph& dual, const Walk& walk) {
  std::string text;
  for_each_segment(dual, walk, [&](Stretch stretch, std::optional<uint32_t> allele) {
    if (!text.empty()) text += ',';
    text += allele ? dual.cohort().label(*allele)
                   : fmt::format("ref:{}-{}", stretch.begin + 1, stretch.end);
  });
  return text;
}

std::vector<Surrounding> group_walks(const DualGraph& dual, const FocalCalls& focal) {
  std::vector<Surrounding> groups;
  // Two records may spell one change, so paths are told apart by their steps off the backbone.
  using Key = std::pair<FocalCalls::Call, std::vector<std::array<uint32_t, 4>>>;
  std::map<Key, size_t> numbers;
  dual.for_each_walk([&](const Walk& walk) {
    Key key{focal.of(walk), {}};
    for (const uint32_t allele : walk.alleles) {
      const Detour& detour = dual.map().detours[allele];
      key.second.push_back(
          {static_cast<uint32_t>(detour.move), detour.first, detour.count, detour.operand});
    }
    const auto [entry, is_new] = numbers.try_emplace(key, groups.size());
    if (is_new) groups.push_back({key.first, path_text(dual, walk)});
    groups[entry->second].haplotypes.push_back(
        haplotype_name(dual.cohort(), walk.sample, walk.slot));
  });
  std::ranges::stable_sort(groups, {}, [](const Surrounding& group) {
    return std::pair(group.call, ~group.haplotypes.size());
  });
  return groups;
}

Region window(AlleleFinder& finder, std::span<const AlleleHit> hits, const std::string& allele,
              uint64_t flank) {
  std::optional<Region> site;
  for (const AlleleHit& hit : hits) {
    Block& block = finder.block(hit.block);
    const uint64_t position = block.position(hit.record);
    if (!site) site = {block.contig(hit.record), position, 0};
    if (site->contig != block.contig(hit.record) || site->first != position) {
      misuse(quoted(allele) + " is the ID of records at several places: give CHROM:POS:REF:ALT");
    }
    site->last = std::max(site->last, position + block.span(hit.record) - 1);
  }
  const Region found = site.value_or(Region());
  return {found.contig, found.first - std::min(flank, found.first), found.last + flank};
}

}  // namespace

std::vector<Surrounding> surroundings(const File& file, const std::string& allele, uint64_t flank,
                                      const BubbleChoice& bubbles) {
  const ContextScope scope(file.context());
  Workers workers(1);
  const MatrixReader matrix = file.has_own_paths()
                                  ? GraphQuery(file, bubbles, workers).matrix({}, {allele}, flank)
                                  : file.matrix({bubbles});
  AlleleFinder finder(matrix);
  const auto named = resolve_alleles(finder, {allele});
  if (named.size() != 1) misuse("context takes one allele");
  const std::optional regions = std::vector{window(finder, named[0], allele, flank)};
  Cohort::Selection selection = selection_of(regions);
  selection.with_lengths = false;
  const DualGraph dual(Cohort(matrix, selection),
                       dual_options(matrix, {.mode = GraphMode::kExact}, regions, false));
  if (dual.exceptions().total() > 0) {
    note("calls here that the paths do not express: " + dual.exceptions().summary());
  }
  return group_walks(dual, FocalCalls(finder, named[0]));
}

}  // namespace h1fmt::io
