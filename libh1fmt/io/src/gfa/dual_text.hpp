// A matrix's graph as a GFA document, with the tags that tie it to the contigs and the alleles.
#pragma once

#include "gfa/parser.hpp"
#include "h1fmt/dual.hpp"

namespace h1fmt::gfa {

/// `dual` must outlive the result. With `p_lines` the text is GFA 1.0.
Document document_of(const DualGraph& dual, bool p_lines);

}  // namespace h1fmt::gfa
