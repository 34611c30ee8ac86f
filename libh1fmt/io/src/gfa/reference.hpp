// Gives a GFA coordinates: which of its paths are the reference, and what lies in a region of it.
#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "gfa/parser.hpp"
#include "h1fmt/bubbles.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "h1fmt/query.hpp"

namespace h1fmt::gfa {

/// A document's paths with the reference marked. An rGFA without paths is given some.
struct Anchored : BubbleOptions {
  PathSource paths;
  std::vector<PathInfo> path_infos;
  /// Of an rGFA: the links that turn back or change contig, which show no allele by themselves.
  uint64_t unused_links = 0;
};

/// The reference is all that `names` name, else the first sample of the header's RS tag, else the
/// first path's haplotype. Throws, saying why, if the graph can have no coordinates. With
/// `needs_sequences`, also if it can spell no alleles.
Anchored anchor(const Document& document, std::span<const std::string> names, bool needs_sequences);
/// With one name, or none if it is empty.
inline Anchored anchor(const Document& document, const std::string& name, bool needs_sequences) {
  return anchor(document, std::span(&name, name.empty() ? 0 : 1), needs_sequences);
}
/// The same for a graph in chunks, whose steps it leaves out.
Anchored anchor(const ChunkReader& chunks, const HeadText& head, std::span<const std::string> names,
                bool needs_sequences);

/// See h1fmt::haplotype_names. Of the text it needs only the header.
std::vector<std::string> haplotype_names(const GraphText& text, const std::vector<PathInfo>& paths,
                                         std::span<const std::string> ref_paths);
/// What the paths' labels have for a haplotype that the matrix calls `name`; any other name as it
/// is.
std::string path_name_of(const GraphText& text, const std::vector<PathInfo>& paths,
                         const std::string& name, std::span<const std::string> ref_paths);

/// What a region may be on: the reference's contigs, and any path by its name without a range.
std::vector<std::string> region_names(const Anchored& anchored);

/// Regions that are counted along the same paths.
struct RegionGroup {
  /// Those paths are its reference. It finds no haplotypes.
  BubbleOptions options;
  /// Each region on each path that it may lie on.
  std::vector<std::pair<uint32_t, WindowBubbles::Stretch>> stretches;
};
std::vector<RegionGroup> group_regions(const Anchored& anchored,
                                       const std::vector<Region>& regions);

/// The header, the cut paths, and the segments and links among their steps. `anchored.paths` shows
/// the `runs`, which hold the cuts; `bases` has the length of each whole path.
Document cut_out(const Document& document, const Anchored& anchored, std::span<const PathRun> runs,
                 std::span<const uint64_t> bases, std::vector<WindowBubbles::Cut> cuts);
/// The same for regions of a whole graph. With `whole_bubbles` they grow until no bubble is cut.
Document subgraph(const Document& document, const Anchored& anchored,
                  const std::vector<Region>& regions, bool whole_bubbles = true);

/// The value of the tag that starts so, such as `SN:Z:`, in a line or a tail; null data if none.
std::string_view tag_value(std::string_view line, std::string_view start);
/// Fills in the reference paths that the rGFA tags give, and a walk through each other link.
void add_rgfa_walks(const Document& document, Anchored& anchored);
/// A source that owns its paths.
PathSource source_of(std::vector<PathInfo> infos, std::vector<std::vector<Step>> steps);

}  // namespace h1fmt::gfa
