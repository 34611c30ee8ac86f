// From a matrix to its graph: backbone, alleles as detours from it, and haplotypes as walks.
#pragma once

#include <array>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/graph_file.hpp"
#include "h1fmt/matrix_reader.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

enum class GraphMode : uint8_t { kExact = 0, kSv = 1, kCoarse = 2 };
const char* mode_name(GraphMode mode);

/// What a walk does for an allele that it carries.
enum class Move : uint8_t {
  kNone = 0,    ///< Nothing: the allele is not in the graph.
  kSkip = 1,    ///< Leaves backbone out.
  kNode = 2,    ///< Visits a node in place of backbone, or between two of its segments.
  kInvert = 3,  ///< Walks backbone in reverse.
  kRepeat = 4,  ///< Walks backbone again, at its end.
  kSide = 5,    ///< Visits a node after the segment that holds the allele.
  kNote = 6,    ///< Nothing: the allele is an annotation on its segment.
};

/// Bases of a contig, counted from 0 and without `end`.
struct Stretch {
  uint64_t begin = 0, end = 0;
};

/// What an allele does to the reference, without the bases that REF and ALT share.
struct Change : Stretch {
  Move move = Move::kNone;
  bool symbolic = false;
  uint32_t copies = 0;  ///< Of kRepeat.
  /// Of kNode: where its bases lie in ALT. A symbolic one has a length, which may be unknown; if
  /// INFO spells it, `offset` counts from 1 to its place in `Cohort::insertions`.
  uint64_t offset = 0, length = 0;
};

/// The calls that no walk can express, by kind. The matrix keeps them.
class Exceptions {
 public:
  enum Kind {
    kOverlap,
    kMissing,
    kAbsent,
    kUnphased,
    kStar,
    kBreakend,
    kSymbolic,
    kOutside,
    kPhaseSet,
  };
  static constexpr size_t kKinds = kPhaseSet + 1;
  static const char* name(size_t kind);

  void add(Kind kind, uint64_t calls, std::string_view contig, uint64_t position);
  /// Those of contigs that come later.
  void add(const Exceptions& later);
  uint64_t count(size_t kind) const { return counts_[kind]; }
  uint64_t total() const;
  /// As in "2 overlap (first at chr1:12), 1 missing (first at chr1:5)".
  std::string summary() const;

 private:
  std::array<uint64_t, kKinds> counts_{};
  std::array<std::string, kKinds> first_sites_;
};

/// As much of a matrix as its graph needs, in memory.
class Cohort {
 public:
  struct Contig {
    std::string name;
    Stretch covered;
    /// Each sample's longest call, which is how many walks it has; empty if no record has GT.
    std::vector<uint32_t> ploidies;
  };
  struct Site {
    uint32_t contig, ploidy, called;
    uint64_t position;
  };
  struct Allele {
    uint32_t site;
    AlleleType type;
    Change change;
    Row carriers;
  };
  /// Null stands for all.
  struct Selection {
    std::function<bool(const BlockSummary&)> block;
    std::function<bool(Block&, size_t record)> record;
    /// Only these samples get walks, and only their calls are counted.
    std::function<bool(uint32_t sample)> sample;
    /// Leaves out the alleles that none of them carries, which changes no walk's bases.
    bool carried_only = false;
    /// Each costs a column: the records' IDs, and the lengths of symbolic insertions.
    bool with_ids = false, with_lengths = true;
    /// With their lengths, the bases that INFO gives for symbolic insertions.
    bool with_insertions = true;
    /// Fills `missing`.
    bool with_missing = false;
  };

  explicit Cohort(const MatrixReader& matrix);
  Cohort(const MatrixReader& matrix, const Selection& selection);

  const std::string& contig_of(uint32_t allele) const {
    return contigs[site_of(allele).contig].name;
  }
  const Site& site_of(uint32_t allele) const { return sites[alleles[allele].site]; }
  /// `CHROM:POS:REF:ALT`.
  std::string label(uint32_t allele) const;

  std::vector<std::string> samples;
  std::vector<Contig> contigs;  ///< In order of appearance.
  std::vector<Site> sites;
  std::vector<Allele> alleles;
  StringList ids, refs;  ///< By site; an ID is `.` unless it was asked for.
  StringList alts;       ///< By allele.
  /// The kinds that do not depend on the graph: missing, absent, unphased and phase_set.
  Exceptions exceptions;
  StringList insertions;
  std::vector<Row> missing;  ///< By site, if they were asked for.
};

struct Reference {
  uint64_t start = 0;
  std::string bases;
};

struct DualOptions {
  GraphMode mode = GraphMode::kExact;
  uint64_t tile = 1000;
  /// What each backbone spans. Any other spans its reference, or else its declared length and its
  /// records. A contig that is listed here has a backbone even if it has no records.
  std::map<std::string, Stretch> spans;
  std::map<std::string, uint64_t> declared_lengths;
  std::map<std::string, Reference> references;
  /// The nodes are named by the numbers after this one.
  uint64_t nodes_before = 0;
};

/// The lengths in a VCF header's `##contig` lines.
std::map<std::string, uint64_t> declared_lengths(std::string_view header);

struct Backbone {
  std::string contig;
  uint32_t first_node = 0, node_count = 0;  ///< Its segments and its alleles' nodes.
  std::vector<uint32_t> segments;           ///< Their nodes.
  std::vector<uint64_t> cuts;               ///< Where each segment starts, and the last ends.
};

/// An allele's place in the graph: `count` segments of a backbone, from number `first`.
struct Detour {
  Move move = Move::kNone;
  uint32_t backbone = 0, first = 0, count = 0;
  uint32_t operand = 0;  ///< The node of kNode and kSide; the added copies of kRepeat.

  bool has_node() const { return move == Move::kNode || move == Move::kSide; }
  /// The segments before which a walk leaves the backbone, and at which it comes back.
  uint32_t leaves() const {
    return move == Move::kRepeat || move == Move::kSide ? rejoins() : first;
  }
  uint32_t rejoins() const { return first + count; }
  bool operator==(const Detour&) const = default;
};

/// The allele-to-edge map.
struct AlleleMap {
  GraphMode mode = GraphMode::kExact;
  uint64_t tile = 0;
  std::vector<Backbone> backbones;
  std::vector<Detour> detours;  ///< One for each ALT allele of the matrix.
};

/// A haplotype on one backbone.
struct Walk {
  uint32_t backbone, sample, slot;
  std::span<const uint32_t> alleles;  ///< Those that it takes, in walking order.
};

/// A matrix's graph. Its paths are made from the rows when asked for, one at a time.
class DualGraph {
 public:
  /// Builds the graph. A REF that differs from its reference is an error.
  DualGraph(Cohort cohort, const DualOptions& options);
  /// Reads all of an .h2p for which `is_in` holds. dual_parts.hpp reads it in less memory.
  explicit DualGraph(const Container& container);
  /// Reads the graph and the map in `sections`, which must be those of just this cohort.
  DualGraph(Cohort cohort, const Container& sections);
  static bool is_in(const Container& container);
  /// Options that build the file's graph anew, without reading its matrix.
  static DualOptions options_of(const Container& container, bool with_references);

  const Cohort& cohort() const { return cohort_; }
  const Graph& graph() const { return graph_; }
  const AlleleMap& map() const { return map_; }
  const Exceptions& exceptions() const { return cohort_.exceptions; }
  /// The allele's carriers whose walks take it or pass its annotation: all but the exceptions.
  Row takers(uint32_t allele) const;

  /// By backbone, sample and slot.
  void for_each_walk(const std::function<void(const Walk&)>& visit) const;
  void append_steps(const Walk& walk, std::vector<Step>& steps) const;
  /// Those that a walk makes between leaving the backbone and coming back.
  void append_detour(const Detour& detour, std::vector<Step>& steps) const;
  /// The steps around and through a detour for a walk that takes no other.
  std::vector<Step> route(const Detour& detour) const;
  /// The backbones, and then the walks. This object must outlive the result, and not move.
  PathSource paths() const;
  /// What `paths` says of one, `steps` included, without making its steps.
  PathInfo backbone_info(uint32_t backbone) const;
  PathInfo walk_info(const Walk& walk) const;
  uint64_t path_count() const;
  /// The sample name of the backbones' paths, which no sample has.
  std::string backbone_sample() const;

  /// Adds the graph and the map to a file that has the matrix. Only `direct` stores the paths.
  void write(ContainerWriter& out, const GraphOptions& options) const;

 private:
  friend void validate_dual(const Container& container);
  void order_alleles();
  void find_overlaps();
  void count_unplaced();
  PathInfo info_of(const Walk& walk, std::string sample, uint32_t haplotype, uint64_t start) const;
  /// The edges that the backbones, the routes or the walks need and the graph lacks, sorted.
  std::vector<Edge> missing_edges() const;

  Limits limits_;
  Cohort cohort_;
  Graph graph_;
  AlleleMap map_;
  /// For each backbone: its contig in the cohort, and its alleles in walking order.
  std::vector<uint32_t> contig_numbers_;
  std::vector<std::vector<uint32_t>> orders_;
  /// The carriers that cannot take an allele, for the few alleles that have any.
  std::map<uint32_t, Row> blocked_;
};

/// Checks the map against the matrix and the graph, and any stored paths against the rows.
void validate_dual(const Container& container);

/// Percent-encodes what a GFA name cannot hold, and the bytes in `also`.
std::string escape_name(std::string_view name, std::string_view also = {});
std::string unescape_name(std::string_view name);

}  // namespace h1fmt
#pragma GCC visibility pop
