// Reads a matrix's stored graph together with its cohort, and checks the one against the other.
#include <algorithm>
#include <memory>
#include <set>

#include "h1fmt/dual_parts.hpp"

namespace h1fmt {
namespace {

void check_stored_paths(const DualGraph& dual, GraphReader& stored) {
  if (stored.paths().size() != dual.path_count()) {
    corrupt("dual-paths", "the file does not store as many paths as its rows give");
  }
  uint32_t number = 0;
  dual.paths()([&](const PathInfo& info, std::span<const Step> steps) {
    if (stored.paths()[number] != info || !std::ranges::equal(stored.steps(number), steps)) {
      corrupt("dual-paths", "stored path " + std::to_string(number) + " is not what the rows give");
    }
    ++number;
  });
}

}  // namespace

DualGraph::DualGraph(const Container& container)
    : DualGraph(Cohort(MatrixReader(container)), container) {}

Cohort::Selection selection_of_contigs(const std::vector<std::string>& contigs) {
  const auto names = std::make_shared<std::set<std::string>>(contigs.begin(), contigs.end());
  const auto is_chosen = [names](const ContigRange& range) {
    return names->contains(range.contig);
  };
  return {[is_chosen](const BlockSummary& block) {
            return std::ranges::any_of(block.ranges, is_chosen);
          },
          [names](Block& block, size_t record) { return names->contains(block.contig(record)); }};
}

DualGraph DualPart::read(const MatrixReader& matrix) const {
  if (!contigs) return {Cohort(matrix), sections};
  DualGraph dual(Cohort(matrix, selection_of_contigs(*contigs)), sections);
  const std::set<std::string_view> listed(contigs->begin(), contigs->end());
  for (const Backbone& backbone : dual.map().backbones) {
    if (listed.contains(backbone.contig)) continue;
    sections.blame(sections.require("AMAP"),
                   [] { corrupt("dual-parts", "a backbone's contig is not one of its part's"); });
  }
  return dual;
}

void validate_dual(const Container& container) {
  const MatrixReader matrix(container);
  for (const DualPart& part : dual_parts(container)) {
    const DualGraph dual = part.read(matrix);
    GraphReader stored(part.sections);
    container.blame(part.sections.require("AMAP"), [&] {
      if (!dual.missing_edges().empty()) {
        corrupt("dual-paths", "a backbone, an allele or a walk needs an edge that the graph lacks");
      }
      if (stored.stores_paths()) check_stored_paths(dual, stored);
    });
  }
}

}  // namespace h1fmt
