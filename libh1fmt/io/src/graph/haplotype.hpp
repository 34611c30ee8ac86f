// A haplotype of a matrix, as a table of segments or as FASTA.
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "h1fmt/io/graph_shape.hpp"

namespace h1fmt::io {

/// A haplotype's segments, or its sequence.
void print_haplotype(const MatrixReader& matrix, const std::string& name,
                     const RegionChoice& regions, const std::string& reference, bool fasta,
                     Sink& out);
void list_haplotypes(const MatrixReader& matrix, const std::string& through, Sink& out);

/// `SAMPLE#1`.
std::string haplotype_name(const Cohort& cohort, uint32_t sample, uint32_t slot);

/// Shows a walk in order: stretches of the reference, with no allele, and the alleles between them.
void for_each_segment(const DualGraph& dual, const Walk& walk,
                      const std::function<void(Stretch, std::optional<uint32_t> allele)>& visit);

/// The part of a region that the backbones of `options` can span.
Stretch stretch_of(const Region& region, const DualOptions& options);

}  // namespace h1fmt::io
