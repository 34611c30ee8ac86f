// A large matrix's graph is built, stored and read a few contigs at a time.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "h1fmt/dual.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

struct DualPart {
  /// Nothing if the file is not in parts, and this is all of it.
  std::optional<std::vector<std::string>> contigs;
  /// For a GraphReader, or for `DualGraph::options_of`.
  Container sections;

  /// Its nodes are numbered from 0, but keep the names that they have in the whole graph.
  DualGraph read(const MatrixReader& matrix) const;
};

/// At least one. Checks that they divide the contigs of the file's matrix among them.
std::vector<DualPart> dual_parts(const Container& file);

Cohort::Selection selection_of_contigs(const std::vector<std::string>& contigs);

/// What goes before each `DualGraph::write` of a file in parts, whose minor version is 1.
Section part_section(const std::vector<std::string>& contigs);

}  // namespace h1fmt
#pragma GCC visibility pop
