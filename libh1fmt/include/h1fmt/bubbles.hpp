// From a graph to its matrix: the bubbles along reference paths, and who takes which way.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "h1fmt/graph.hpp"
#include "h1fmt/record.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// What a W line's fields, or a PanSN name, say of a path.
struct PathName {
  std::string sample, haplotype, contig;
  std::string stem;    ///< The label without its range.
  uint64_t start = 0;  ///< The bases of the contig before the path.

  explicit PathName(const PathInfo& info);
  /// Knowing the path's length, it reads a range that includes both its ends as counted from 1.
  PathName(const PathInfo& info, uint64_t bases);
};

/// The sum of the steps' lengths, or kUnknownLength.
uint64_t bases_of(const Graph& graph, std::span<const Step> steps);

/// For each path, what the matrix calls its haplotype: `S#1` for the first of S, whatever the
/// path's name has for it. Those of the reference are empty.
std::vector<std::string> haplotype_names(std::span<const PathInfo> paths,
                                         const std::vector<bool>& is_reference, bool escaped_names);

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
  /// Whether it has steps beyond an end of the reference, which count as inserted there only if
  /// it reaches the other end too.
  bool sticks_out = false;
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
  /// Whether a path's first and last steps are known to stand at the ends of the reference.
  struct Pins {
    bool first, last;
  };
  /// Some steps of a path, the number of the first, and how they align. They may go on from the
  /// path's end to its start.
  using ArcVisitor =
      std::function<void(std::span<const Step>, uint64_t first, const std::vector<Alignment>&)>;

  /// `chosen` has a flag for each path. One that only repeats a stretch of another is passed over.
  /// The graph must outlive this.
  ReferencePaths(const Graph& graph, const PathSource& source, const std::vector<bool>& chosen);

  /// By contig, in order of appearance, and then by start.
  const std::vector<Path>& paths() const { return paths_; }
  const Path& path_at(uint32_t place) const;
  Step step(uint32_t place) const { return steps_[place]; }
  /// The bases of the contig before a place.
  uint64_t offset(uint32_t place) const { return offsets_[place]; }
  uint32_t places() const { return static_cast<uint32_t>(steps_.size()); }

  /// One for each reference path with which the path shares a landmark.
  std::vector<Alignment> align(std::span<const Step> steps) const { return align(steps, {}); }
  std::vector<Alignment> align(std::span<const Step> steps, Pins pins) const;
  /// Shows the path as one arc, unless it crosses the origin of a circular reference. It is then
  /// rotated to start there, or cut in two if it does not go all the way round, and the
  /// result is true.
  bool align_arcs(std::span<const Step> steps, Pins pins, const ArcVisitor& visit) const;
  /// The part of an aligned path of `length` steps that stands for the places `from` to `to`.
  static Piece piece(const Alignment& alignment, uint64_t length, uint32_t from, uint32_t to);

 private:
  class [[gnu::visibility("hidden")]] Aligner;
  static constexpr uint32_t kNoPlace = UINT32_MAX;
  /// Where a path goes from the end of the reference to its start.
  struct Origin {
    uint64_t step;  ///< The first one after it.
    bool is_closed;
  };

  std::optional<Origin> origin(std::span<const Step> steps) const;
  void add(Path path, std::span<const Step> steps);
  void index_nodes();
  void find_loops();
  bool is_shared(Step step) const {
    return first_visit_[node_of(step)] != first_visit_[node_of(step) + 1];
  }
  /// Where a reference path visits a node, ascending.
  std::span<const uint32_t> visits(uint32_t node, const Path& path) const;

  const Graph& graph_;
  std::vector<Path> paths_;
  std::vector<Step> steps_;
  std::vector<uint64_t> offsets_;
  std::vector<uint32_t> first_visit_, visits_;  ///< The places of each node.
  std::vector<uint32_t> landmarks_;  ///< The place of each node that has just one, or kNoPlace.
  /// For each place inside a copy of a tandem repeat, a repeated step near it; else kGap. Empty if
  /// there are none.
  std::vector<Step> loops_;
  /// For each oriented node, whether a link leads from it into the middle of the reference.
  std::vector<bool> rejoins_;
};

struct BubbleOptions {
  /// A flag for each path.
  std::vector<bool> is_reference;
  /// Whether sample and contig names are percent-encoded.
  bool escaped_names = false;
  /// The other paths are no haplotypes, but only show alleles.
  bool sites_only = false;
  /// No path is a fragment: one that stops short of an end of the reference lacks those bases.
  bool whole_paths = false;
  /// Adds a record for each bubble inside another, with the tags LV and PS.
  bool nested = false;
  /// A record with a longer REF gives way to those inside it.
  std::optional<uint64_t> max_ref = {};
};

/// What the matrix could not take from the graph.
struct BubbleReport {
  uint64_t unaligned_paths = 0;  ///< Share no landmark with the reference.
  uint64_t nested_records = 0;   ///< For the paths that end inside a bubble.
  uint64_t conflicts = 0;        ///< Two paths of one haplotype disagree.
  uint64_t clipped_paths = 0;    ///< Have steps that stand for no part of the reference.
  uint64_t chimeric_paths = 0;   ///< Go from one of its contigs to another.
  uint64_t rotated_paths = 0;    ///< Cross the origin of a circle.
  /// Lack part of a reference path, yet have no missing call on it.
  uint64_t short_haplotypes = 0;
  uint64_t ambiguous_bubbles = 0;  ///< Have bases that VCF cannot hold.
  uint64_t hiding_records = 0;     ///< Have others inside them, which were not asked for.
  uint64_t long_records = 0;       ///< Left out for `max_ref`.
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

/// The steps that a path has in a window.
struct PathRun {
  /// The window's two borders, and none for a path's own end.
  enum class Border : uint8_t { kNone, kLow, kHigh };

  uint32_t path = 0;
  uint64_t first_step = 0, offset = 0;  ///< The path's steps and bases before the run.
  Border enters = Border::kNone, leaves = Border::kNone;
};

/// Finds the bubbles of a graph that is seen a window at a time. A window is some nodes with all
/// visits to them. No path may cross one of its borders twice or leap over it, and a border that
/// any path crosses is crossed by exactly one reference path.
class WindowBubbles {
 public:
  /// Bases of a contig, counted from 1, with both ends.
  struct Stretch {
    uint64_t first = 0, last = UINT64_MAX;
  };
  struct Reference {
    uint32_t path;
    std::string contig;   ///< As in CHROM.
    uint64_t start, end;  ///< The contig's bases before the path, and up to its end.
  };
  struct Cut {
    uint32_t path;
    uint64_t first, end;  ///< Steps of the whole path.
  };

  /// `bases` has the length of each path, which counts only for the reference. The options must
  /// outlive this.
  WindowBubbles(std::span<const PathInfo> paths, std::span<const uint64_t> bases,
                const BubbleOptions& options);
  ~WindowBubbles();

  MatrixHeader header() const;
  /// In the order of their records.
  const std::vector<Reference>& references() const;

  /// `steps` shows the runs, which ascend by path. The graph must last until the next call.
  void load(const Graph& graph, std::span<const PathRun> runs, const PathSource& steps);
  /// Where on a reference path the window has the records of the whole graph. It may be empty.
  Stretch settled(uint32_t path) const;
  /// Hands over the records of the bubbles that touch a settled stretch, but not of those that
  /// begin before the base `done`.
  void run(uint32_t path, Stretch stretch, uint64_t done, const std::function<void(Record)>& add);
  /// Adds the steps that stand for some settled stretches. Segments stay whole, and so does a
  /// deviation at either end; with `whole_bubbles`, all of its bubble. `steps` is as for `load`.
  void cut(std::span<const std::pair<uint32_t, Stretch>> stretches, bool whole_bubbles,
           const PathSource& steps, std::vector<Cut>& cuts) const;
  /// For all the windows so far.
  BubbleReport report() const;

 private:
  friend class BubbleFinder;
  class [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

}  // namespace h1fmt
#pragma GCC visibility pop
