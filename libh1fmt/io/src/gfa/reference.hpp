// Gives a GFA coordinates: which of its paths are the reference, and what lies in a region of it.
#pragma once

#include <string>
#include <vector>

#include "gfa/parser.hpp"
#include "h1fmt/bubbles.hpp"
#include "h1fmt/query.hpp"

namespace h1fmt::gfa {

/// A document's paths with the reference marked. An rGFA without paths is given some.
struct Anchored : BubbleOptions {
  PathSource paths;
  std::vector<PathInfo> path_infos;
  /// Of an rGFA: the links that turn back or change contig, which show no allele by themselves.
  uint64_t unused_links = 0;
};

/// The reference is `name`, else the first sample of the header's RS tag, else the first path's
/// haplotype. Throws, saying why, if the graph can have no coordinates. With `needs_sequences`,
/// also if it can spell no alleles.
Anchored anchor(const Document& document, const std::string& name, bool needs_sequences);

/// What a region may be on: the reference's contigs, and any path by its name without a range.
std::vector<std::string> region_names(const Anchored& anchored);
/// The paths cut to the regions, and the segments and links among their steps.
Document subgraph(const Document& document, const Anchored& anchored,
                  const std::vector<Region>& regions);

/// The value of the tag that starts so, such as `SN:Z:`, in a line or a tail; null data if none.
std::string_view tag_value(std::string_view line, std::string_view start);
/// Fills in the reference paths that the rGFA tags give, and a walk through each other link.
void add_rgfa_walks(const Document& document, Anchored& anchored);
/// A source that owns its paths.
PathSource source_of(std::vector<PathInfo> infos, std::vector<std::vector<Step>> steps);

}  // namespace h1fmt::gfa
