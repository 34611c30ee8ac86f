// Questions to a graph that has its own paths, which read no more of a large one than they need.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "gfa/reference.hpp"
#include "graph/graph_files.hpp"

namespace h1fmt::io {

class GraphQuery {
 public:
  /// The workers must outlive this.
  GraphQuery(const File& file, BubbleChoice choice, Workers& workers);

  /// See gfa::path_name_of.
  std::string path_name(const std::string& name) const;
  /// A temporary matrix, with at least the records that are asked for and those within `flank`
  /// bases of the alleles.
  MatrixReader matrix(const RegionChoice& regions, const std::vector<std::string>& alleles,
                      uint64_t flank = 0) const;
  /// The graph and its paths, cut to the regions. With `whole_bubbles` these grow until no bubble
  /// is cut, so that the part has the records of the whole.
  LoadedGraph part(const RegionChoice& regions, bool whole_bubbles) const;

 private:
  gfa::Anchored anchor(bool needs_sequences) const;

  BubbleChoice choice_;
  Workers& workers_;
  OpenGraph graph_;
  HeadText head_;  ///< Of a graph in chunks.
};

}  // namespace h1fmt::io
