// Haplotypes as paths: of a graph that has its own, or through the graph of a matrix.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "h1fmt/graph.hpp"
#include "h1fmt/io/file.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

struct PathRequest {
  RegionChoice regions;
  /// For a matrix: the FASTA file that has its bases.
  std::string reference;
  /// For a graph: what its regions refer to.
  BubbleChoice bubbles;
};

// `name` is a path's, or SAMPLE, SAMPLE#1 or SAMPLE#1#CONTIG. The tables are those of `h1 path`.

/// Spells the haplotypes that go by the name, as FASTA.
void write_sequences(const File& file, const std::string& name, Sink& out,
                     const PathRequest& request = {});
/// Their steps, or for a matrix their segments, as a table.
void write_steps(const File& file, const std::string& name, Sink& out,
                 const PathRequest& request = {});
/// A table of all paths, or of those that visit the segment `through`.
void write_path_list(const File& file, const std::string& through, Sink& out,
                     const PathRequest& request = {});

// The same as data. A name may fit several paths: a sample's haplotypes, a haplotype's contigs.

/// Those that `write_path_list` lists. Each is a `name` for the calls below.
std::vector<std::string> path_names(const File& file, const PathRequest& request = {});

struct PathSequence {
  std::string name, bases;
};
std::vector<PathSequence> path_sequences(const File& file, const std::string& name,
                                         const PathRequest& request = {});

struct PathSteps {
  std::string name;
  /// For each step.
  std::vector<std::string> segments;
  std::vector<bool> is_reverse;
};
/// A matrix's segments are those of the GFA that it gives with the same regions.
std::vector<PathSteps> path_steps(const File& file, const std::string& name,
                                  const PathRequest& request = {});

/// A graph that has its own paths, or what lies in the request's regions of it. Cheap to copy.
class PathGraph {
 public:
  explicit PathGraph(const File& file, const PathRequest& request = {});

  const Graph& graph() const;
  const std::vector<PathInfo>& paths() const;
  const PathSource& source() const;
  /// A flag for each path. A graph with overlaps or jumps has no reference.
  const std::vector<bool>& is_reference() const;
  /// Whether names are percent-encoded, as in a GFA that was made from a matrix.
  bool has_escaped_names() const;
  /// Its bubbles, as `File::matrix` gives them.
  MatrixReader matrix(const Context& context = current_context()) const;

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::shared_ptr<const State> state_;
};

/// The haplotypes that take one way around an allele.
struct Surrounding {
  enum Call { kCarrier, kOther, kUnknown };

  /// What they have at the allele itself.
  Call call;
  /// Alleles and stretches of the reference, as in "ref:1-4,chr1:5:T:A".
  std::string path;
  std::vector<std::string> haplotypes;
};

/// The distinct ways within `flank` bases: carriers first, and then the commonest.
std::vector<Surrounding> surroundings(const File& file, const std::string& allele, uint64_t flank,
                                      const BubbleChoice& bubbles = {});

}  // namespace h1fmt::io
#pragma GCC visibility pop
