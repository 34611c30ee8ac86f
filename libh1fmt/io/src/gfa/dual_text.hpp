// A matrix's graph as GFA, with the tags that tie it to the contigs and the alleles.
#pragma once

#include <string>

#include "gfa/dual_walks.hpp"
#include "gfa/spool.hpp"
#include "h1fmt/dual.hpp"

namespace h1fmt::gfa {

std::string header_line(const DualGraph& dual, bool p_lines);

/// Writes the lines after the header: those of all segments, of all links, of all backbones and of
/// all walks. So the lines of every part but the last have to wait.
class DualWriter {
 public:
  /// With `p_lines` the text is GFA 1.0.
  explicit DualWriter(bool p_lines) : p_lines_(p_lines) {}

  void add(const DualGraph& part);
  void finish(const DualGraph& last_part, Sink& out);

 private:
  bool p_lines_;
  Spool segments_, links_;
  WalkSpool backbones_, walks_;
};

}  // namespace h1fmt::gfa
