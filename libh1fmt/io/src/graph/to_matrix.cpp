#include "graph/to_matrix.hpp"

#include <fmt/format.h>

#include "gfa/reference.hpp"
#include "matrix/records.hpp"
#include "streams/naming.hpp"

namespace h1fmt::io {

void tell_of_bubbles(const std::string& file, const gfa::Anchored& anchored,
                     const BubbleReport& report) {
  const auto tell = [&](void (*say)(std::string_view), uint64_t count, std::string_view what,
                        std::string_view advice = "") {
    if (count == 0) return;
    say(fmt::format("{}: {}: {}{}{}", file, what, count, advice.empty() ? "" : "; ", advice));
  };
  if (anchored.sites_only) {
    note(file + " has no paths, and so no haplotypes; its sites come from its rGFA tags");
  }
  uint64_t consensus = 0;
  for (size_t i = 0; i < anchored.path_infos.size(); ++i) {
    consensus += !anchored.is_reference[i] && anchored.path_infos[i].name.starts_with("Consensus_");
  }
  tell(warn, consensus, "pggb's Consensus_ paths, which are no haplotypes, counted as samples",
       "-S ^FILE leaves out those that it lists");
  tell(warn, anchored.unused_links, "links left out because they turn back or lead nowhere");
  tell(warn, report.unaligned_paths,
       "paths that share no unique segment with the reference, and are missing throughout",
       "give --ref-path for each path that is part of the reference");
  tell(warn, report.clipped_paths,
       "paths with bases left out, which stand for no part of the reference");
  tell(warn, report.chimeric_paths,
       "paths that go from one contig of the reference to another, with that join left out");
  tell(
      warn, report.short_haplotypes,
      "haplotypes that stop short of part of the reference, with no record there to be missing in");
  tell(warn, report.ambiguous_bubbles,
       "bubbles with IUPAC codes, of which all but the first base is left out");
  tell(warn, report.conflicts, "calls missing because two paths of one haplotype disagree");
  tell(note, report.rotated_paths, "paths read as circles that start elsewhere than the reference");
  tell(note, report.nested_records,
       "records nested in a bubble (LV=1), for paths that end inside it");
  tell(note, report.hiding_records, "records that hide smaller variants",
       "--nested adds those, and --max-ref N puts them in the place of long records");
  tell(note, report.long_records, "records left out for --max-ref",
       "of their alleles, only the variants inside them are kept");
}

MatrixReader matrix_of(const LoadedGraph& graph, const BubbleChoice& choice, Workers& workers) {
  return about_file(graph.name, [&] {
    gfa::Anchored anchored = gfa::anchor(graph, choice.ref_paths, true);
    anchored.nested = choice.nested;
    anchored.max_ref = choice.max_ref;
    BubbleFinder finder(graph.graph, anchored.paths, anchored);
    MatrixReader matrix =
        spool(from_records(finder.header(), [&](const auto& take) { finder.run(take); }), workers,
              graph.name);
    tell_of_bubbles(graph.name, anchored, finder.report());
    return matrix;
  });
}

}  // namespace h1fmt::io
