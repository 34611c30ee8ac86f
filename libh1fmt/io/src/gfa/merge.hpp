// Adds the paths of one graph to another over the same nodes.
#pragma once

#include <string>

#include "gfa/parser.hpp"

namespace h1fmt::gfa {

/// Nodes are matched by name, and must agree in length and sequence. The links, jumps and
/// containments that `base` lacks come along. Both texts must be complete. Errors name `source`.
void merge_into(Document& base, const Document& added, const std::string& source);

}  // namespace h1fmt::gfa
