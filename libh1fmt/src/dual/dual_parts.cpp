// The PART section of spec/duality.md.
#include "h1fmt/dual_parts.hpp"

#include <algorithm>
#include <memory>
#include <set>

#include "base/bytes.hpp"
#include "paths/parts.hpp"

namespace h1fmt {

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

std::vector<DualPart> dual_parts(const Container& file) {
  if (!has_parts(file)) return {{std::nullopt, file}};
  std::vector<DualPart> parts;
  std::set<std::string> listed;
  for (const GraphPart& part : graph_parts(file)) {
    file.decode(*part.marker, [&](const std::string& payload) {
      ByteReader in(payload);
      std::vector<std::string> contigs;
      const uint64_t count = in.varint();
      within_limit(listed.size() + count, file.limits().haplotypes, "contigs in parts");
      while (contigs.size() < count) {
        const bool is_new = listed.insert(contigs.emplace_back(in.string())).second;
        if (!is_new) corrupt("dual-parts", "a contig is listed twice");
      }
      in.expect_end();
      parts.push_back({std::move(contigs), part.sections});
    });
  }
  const MatrixReader matrix(file);
  file.blame(file.require("INDX"), [&] {
    for (const BlockSummary& block : matrix.index()) {
      for (const ContigRange& range : block.ranges) {
        if (!listed.contains(range.contig)) corrupt("dual-parts", "a contig is in no part");
      }
    }
  });
  return parts;
}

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

Section part_section(const std::vector<std::string>& contigs) {
  std::string out;
  put_varint(out, contigs.size());
  for (const std::string& contig : contigs) put_string(out, contig);
  return Section::pack(kPartSection, std::move(out), Codec::kZstd);
}

}  // namespace h1fmt
