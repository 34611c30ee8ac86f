#include "graph/to_matrix.hpp"

#include <fmt/format.h>

#include "gfa/reference.hpp"
#include "matrix/records.hpp"
#include "streams/naming.hpp"

namespace h1fmt::io {

MatrixReader matrix_of(const LoadedGraph& graph, const BubbleChoice& choice, Workers& workers) {
  return about_file(graph.name, [&] {
    const gfa::Anchored anchored =
        gfa::anchor(graph, choice.ref_paths.empty() ? "" : choice.ref_paths.back(), true);
    BubbleFinder finder(graph.graph, anchored.paths, anchored);
    MatrixReader matrix =
        spool(from_records(finder.header(), [&](const auto& take) { finder.run(take); }), workers,
              graph.name);
    const auto report = [&](uint64_t count, const char* what) {
      if (count > 0) warn(fmt::format("{}: {}: {}", graph.name, what, count));
    };
    if (anchored.sites_only) {
      note(graph.name + " has no paths, and so no haplotypes; its sites come from its rGFA tags");
    }
    report(anchored.unused_links, "links left out because they turn back or lead nowhere");
    report(finder.report().unaligned_paths,
           "paths that share no unique segment with the reference, and are missing throughout");
    if (const uint64_t nested = finder.report().nested_records; nested > 0) {
      note(fmt::format("{}: records nested in a bubble (LV=1), for paths that end inside it: {}",
                       graph.name, nested));
    }
    report(finder.report().conflicts, "calls missing because two paths of one haplotype disagree");
    return matrix;
  });
}

void select_regions(LoadedGraph& graph, const RegionChoice& regions, const BubbleChoice& choice) {
  const gfa::Anchored anchored = about_file(graph.name, [&] {
    return gfa::anchor(graph, choice.ref_paths.empty() ? "" : choice.ref_paths.back(), false);
  });
  graph = {gfa::subgraph(graph, anchored, regions.parse(gfa::region_names(anchored))), graph.name};
}

}  // namespace h1fmt::io
