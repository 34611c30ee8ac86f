// From a graph to its matrix: the bubbles along reference paths, and who takes which way.
#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/graph.hpp"
#include "h1fmt/record.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// What a W line's fields, or a PanSN name, say of a path.
struct PathName {
  std::string sample, haplotype, contig;
  std::string stem;  ///< The label without its range.
  uint64_t start = 0;

  explicit PathName(const PathInfo& info);
};

/// How a path follows one reference path.
struct Alignment {
  /// A step of the path, and the place on the reference that it equals. The first and the last
  /// match may instead lie just outside `first` to `last`, to bound a deviation at the path's end.
  struct Match {
    int64_t step;
    uint32_t place;
  };
  uint32_t reference = 0;
  /// If set, steps are counted along the path turned round.
  bool reversed = false;
  int64_t first = 0, last = 0;
  std::vector<Match> matches;
};

/// The reference paths, laid end to end. A *place* is a step of one, or the gap at either end.
class ReferencePaths {
 public:
  static constexpr Step kGap = UINT32_MAX;
  struct Path {
    uint32_t number;
    PathName name;
    uint32_t gap_before, gap_after;
  };
  /// Steps `first` up to `end` of a path.
  struct Piece {
    uint64_t first, end;
  };

  /// `chosen` has a flag for each path. The graph must outlive this.
  ReferencePaths(const Graph& graph, const PathSource& source, const std::vector<bool>& chosen);

  /// By contig, in order of appearance, and then by start.
  const std::vector<Path>& paths() const { return paths_; }
  const Path& path_at(uint32_t place) const;
  Step step(uint32_t place) const { return steps_[place]; }
  /// The bases of the contig before a place.
  uint64_t offset(uint32_t place) const { return offsets_[place]; }
  uint32_t places() const { return static_cast<uint32_t>(steps_.size()); }

  /// One for each reference path with which the path shares a landmark.
  std::vector<Alignment> align(std::span<const Step> steps) const;
  /// The part of an aligned path of `length` steps that stands for the places `from` to `to`.
  static Piece piece(const Alignment& alignment, uint64_t length, uint32_t from, uint32_t to);

 private:
  using Matches = std::vector<Alignment::Match>;
  Alignment align_to(uint32_t reference, std::span<const Step> steps, Matches landmarks) const;
  void add_ends(Alignment& alignment, std::span<const Step> steps) const;
  /// Where a reference path visits a node, ascending.
  std::span<const uint32_t> visits(uint32_t node, const Path& path) const;

  const Graph& graph_;
  std::vector<Path> paths_;
  std::vector<Step> steps_;
  std::vector<uint64_t> offsets_;
  std::vector<uint32_t> first_visit_, visits_;  ///< The places of each node.
};

struct BubbleOptions {
  /// A flag for each path.
  std::vector<bool> is_reference;
  /// Whether sample and contig names are percent-encoded.
  bool escaped_names = false;
  /// The other paths are no haplotypes, but only show alleles.
  bool sites_only = false;
};

/// What the matrix could not take from the graph.
struct BubbleReport {
  uint64_t unaligned_paths = 0;  ///< Share no landmark with the reference.
  uint64_t nested_records = 0;   ///< For the paths that end inside a bubble.
  uint64_t conflicts = 0;        ///< Two paths of one haplotype disagree.
};

/// Steps must meet end to end. A node without a sequence, on the reference or in a bubble, is an
/// error. The graph and the options must outlive this.
class BubbleFinder {
 public:
  BubbleFinder(const Graph& graph, const PathSource& paths, const BubbleOptions& options);
  ~BubbleFinder();

  MatrixHeader header() const;
  /// Hands over a record for each bubble. Call it once.
  void run(const std::function<void(Record)>& add);
  const BubbleReport& report() const;

 private:
  class [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

}  // namespace h1fmt
#pragma GCC visibility pop
