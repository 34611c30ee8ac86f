// A haplotype of a matrix, as a table of segments or as FASTA.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "h1fmt/io/graph_shape.hpp"
#include "h1fmt/io/haplotypes.hpp"

namespace h1fmt::io {

/// A haplotype's segments, or its sequence.
void print_haplotype(const MatrixReader& matrix, const std::string& name,
                     const RegionChoice& regions, const std::string& reference, bool fasta,
                     Sink& out);
/// The paths of a matrix's graph, or those through a segment. Their steps are counted.
std::vector<PathInfo> list_haplotypes(const MatrixReader& matrix, const std::string& through,
                                      const PathRequest& request);
std::vector<PathSteps> haplotype_steps(const MatrixReader& matrix, const std::string& name,
                                       const PathRequest& request);

/// `SAMPLE#1`.
std::string haplotype_name(const Cohort& cohort, uint32_t sample, uint32_t slot);

/// Shows a walk in order: stretches of the reference, with no allele, and the alleles between them.
void for_each_segment(const DualGraph& dual, const Walk& walk,
                      const std::function<void(Stretch, std::optional<uint32_t> allele)>& visit);

}  // namespace h1fmt::io
