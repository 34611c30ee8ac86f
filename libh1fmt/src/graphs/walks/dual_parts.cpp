// The PART section of spec/duality.md.
#include "h1fmt/dual_parts.hpp"

#include <set>

#include "base/bytes.hpp"
#include "graphs/parts.hpp"

namespace h1fmt {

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

}  // namespace h1fmt
