// A GFA's lines a stretch at a time, so that a large one need never be in memory.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "gfa/shelf.hpp"
#include "h1fmt/graph.hpp"

namespace h1fmt::gfa {

struct Document;

/// Consecutive lines. The graph has their nodes but no edges. The text has their runs, tails and
/// other lines, and their links in the whole graph's numbers; of a path it has only the place.
struct Slab {
  const Graph& graph;
  const GraphText& text;
  /// The name of the segment at which a link ends.
  std::function<std::string(size_t link)> end_name;
};
using SlabVisitor = std::function<void(const Slab&)>;

struct Slabs {
  uint64_t nodes = 0, bases = 0;
  /// Shows each slab in turn, as often as it is called.
  std::function<void(const SlabVisitor&)> play;
};

/// The document as one slab. It must outlive the result.
Slabs slabs_of(const Document& document);
/// Puts the slabs' lines into a document that has only its paths.
void gather(const Slabs& slabs, Document& document);

/// Where slabs wait.
class SlabShelf {
 public:
  /// Takes from the two what a slab has.
  void take(Graph& graph, GraphText& text);
  void close() { shelf_.close(); }
  bool empty() const { return places_.empty(); }
  void play(const std::function<void(Graph&, GraphText&)>& visit) const;

 private:
  Shelf shelf_;
  /// Of each array of each slab.
  std::vector<Shelf::Place> places_;
};

}  // namespace h1fmt::gfa
