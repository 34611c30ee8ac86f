// `h1 context`: the distinct paths around an allele, and who is on each.
#include <fmt/core.h>

#include <algorithm>

#include "h1/dual_commands.hpp"
#include "h1/open_matrix.hpp"
#include "io/report.hpp"

namespace h1 {
namespace {

using namespace h1fmt;

/// What each haplotype has at the allele itself, over all the records that name it.
class FocalCalls {
 public:
  enum Call { kCarrier, kOther, kUnknown };

  FocalCalls(AlleleFinder& finder, std::span<const AlleleHit> hits) {
    for (const AlleleHit& hit : hits) {
      calls_.emplace_back(finder.block(hit.block).genotypes(hit.record), hit.allele);
    }
  }

  Call of(const Walk& walk) const {
    Call best = kUnknown;
    for (const auto& [calls, allele] : calls_) {
      const uint32_t column = walk.sample * calls.ploidy + walk.slot;
      if (walk.slot >= calls.ploidy || calls.missing.contains(column) ||
          calls.absent.contains(column))
        continue;
      best = std::min(best, calls.alleles[allele].contains(column) ? kCarrier : kOther);
    }
    return best;
  }

 private:
  std::vector<std::pair<Genotypes, uint32_t>> calls_;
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

void print_paths(const DualGraph& dual, const FocalCalls& focal, Sink& out) {
  struct Group {
    FocalCalls::Call call;
    std::string path, haplotypes;
    uint64_t count = 0;
  };
  std::vector<Group> groups;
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
    Group& group = groups[entry->second];
    if (group.count++ > 0) group.haplotypes += ',';
    group.haplotypes += haplotype_name(dual.cohort(), walk.sample, walk.slot);
  });
  std::ranges::stable_sort(groups, {},
                           [](const Group& group) { return std::pair(group.call, ~group.count); });
  constexpr std::array kAnswers = {"yes", "no", "."};
  for (const Group& group : groups) {
    out.write(fmt::format("{}\t{}\t{}\t{}\n", kAnswers[group.call], group.count, group.path,
                          group.haplotypes));
  }
}

class Context : public Command {
 public:
  Context() {
    name = "context";
    summary = "Show the distinct paths around an allele, and the haplotypes on each";
    example = "h1 context cohort.h2p chr1:5:T:C --flank 500";
    options = {required({"FILE", "", "An .h1m or .h2p file", &file_}),
               required({"ALLELE", "", "An ID, or CHROM:POS:REF:ALT", &allele_}),
               {"--flank", "N", "Bases to show on either side (default: 100)", &flank_},
               ref_path_option(ref_path_),
               {"-o,--output", "FILE", "Write here, not to standard output", &output_}};
  }

  int run() override {
    refuse_same_file({file_}, output_);
    Workers workers;
    Input input(file_);
    const MatrixReader matrix = OpenedFile(input).matrix(workers, ref_path_);
    AlleleFinder finder(matrix);
    const auto named = resolve_alleles(finder, {allele_});
    if (named.size() != 1) misuse("context takes one allele");
    const std::optional regions = std::vector{window(finder, named[0])};
    Cohort::Selection selection = selection_of(regions);
    selection.with_lengths = false;
    const DualGraph dual(Cohort(matrix, selection),
                         dual_options(matrix, {.mode = "exact"}, regions, false));

    Output out(output_);
    out.write("#CARRIER\tCOUNT\tPATH\tHAPLOTYPES\n");
    print_paths(dual, FocalCalls(finder, named[0]), out);
    out.commit();
    if (dual.exceptions().total() > 0) {
      note("calls here that the paths do not express: " + dual.exceptions().summary());
    }
    return 0;
  }

 private:
  Region window(AlleleFinder& finder, std::span<const AlleleHit> hits) const {
    std::optional<Region> site;
    for (const AlleleHit& hit : hits) {
      Block& block = finder.block(hit.block);
      const uint64_t position = block.position(hit.record);
      if (!site) site = {block.contig(hit.record), position, 0};
      if (site->contig != block.contig(hit.record) || site->first != position) {
        misuse(quoted(allele_) + " is the ID of records at several places: give CHROM:POS:REF:ALT");
      }
      site->last = std::max(site->last, position + block.span(hit.record) - 1);
    }
    const Region found = site.value_or(Region());
    return {found.contig, found.first - std::min(flank_, found.first), found.last + flank_};
  }

  std::string file_, allele_, ref_path_, output_ = "-";
  uint64_t flank_ = 100;
};

const Registered<Context> registered;

}  // namespace
}  // namespace h1
