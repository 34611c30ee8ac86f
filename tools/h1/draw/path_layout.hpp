// Lays the nodes that paths visit along one line.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/graph.hpp"

namespace h1 {

/// The paths of a picture. Each list has an entry for every path that `source` shows.
struct PathChoice {
  h1fmt::PathSource source;
  std::vector<bool> is_reference, is_drawn;
  /// Whether names are percent-encoded.
  bool escaped_names = false;
};

/// The reference's nodes come in the order of its first visits, and every other node beside the
/// one from which a path first comes to it. Places along the line are in bases.
struct PathLayout {
  /// What one reference path spans, or a path that shares no node with those before it.
  struct Panel {
    std::string name;
    double begin = 0, end = 0;
  };
  /// A reference node that continues the line, and the bases of its contig before it.
  struct Milestone {
    uint32_t node, panel;
    uint64_t position;
  };

  PathLayout(const h1fmt::Graph& graph, const PathChoice& paths);

  /// Whether a path as a whole runs from right to left.
  bool runs_backwards(std::span<const h1fmt::Step> steps) const;
  bool goes_left(h1fmt::Step step) const {
    return h1fmt::is_reverse(step) != (is_turned[h1fmt::node_of(step)] != 0);
  }

  // By node. An unknown length counts as one base.
  std::vector<double> begins, lengths;
  std::vector<uint8_t> is_placed, is_turned, on_reference;

  std::vector<Panel> panels;
  std::vector<Milestone> milestones;
  /// With the gaps between panels.
  double length = 0;
};

}  // namespace h1
