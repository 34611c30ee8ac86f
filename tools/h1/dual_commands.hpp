// What the subcommands do to get from a matrix to its graph, and from a graph to its matrix.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "h1/conversion.hpp"
#include "h1/graph_commands.hpp"
#include "h1fmt/dual.hpp"

namespace h1 {

/// The options that shape a matrix's graph.
struct DualFlags {
  static constexpr uint64_t kUnset = UINT64_MAX;
  std::string reference, mode;
  uint64_t tile = kUnset;
  bool strict = false, p_lines = false;

  Option reference_option();
  /// --graph and --tile.
  void declare_mode(std::vector<Option>& options);
  /// All of them.
  void declare(std::vector<Option>& options);
  bool reshapes() const { return !reference.empty() || !mode.empty() || tile != kUnset; }
  bool given() const { return reshapes() || strict || p_lines; }
};

Option ref_path_option(std::string& name);

/// The regions that -r and -R name; nothing if neither was given.
std::optional<std::vector<h1fmt::Region>> regions_of(const RegionOptions& options,
                                                     const h1fmt::MatrixReader& matrix);
h1fmt::Cohort::Selection selection_of(const std::optional<std::vector<h1fmt::Region>>& regions);
/// Where the flags are silent, an .h2p's own graph is followed: its mode, its backbones, and with
/// `with_sequences` their bases.
h1fmt::DualOptions dual_options(const h1fmt::MatrixReader& matrix, const DualFlags& flags,
                                const std::optional<std::vector<h1fmt::Region>>& regions,
                                bool with_sequences);
/// The part of a region that the backbones of `options` can span.
h1fmt::Stretch stretch_of(const h1fmt::Region& region, const h1fmt::DualOptions& options);

/// Writes the selected part of a matrix as .h2p or GFA.
void write_dual(const h1fmt::MatrixReader& origin, OutputFormat format,
                const Conversion& conversion, const DualFlags& flags, const MarkovFlags& markov,
                Workers& workers);
/// The same from VCF or BCF.
void write_dual(Input& input, OutputFormat format, const Conversion& conversion,
                const DualFlags& flags, const MarkovFlags& markov, Workers& workers);

/// Whether this is an .h2p whose matrix is just what the conversion asks for.
bool takes_matrix_whole(const h1fmt::MatrixReader& matrix, const Conversion& conversion);
/// Writes it as .h1m without decoding a block.
void save_matrix(const h1fmt::MatrixReader& matrix, const std::string& path);

/// A temporary matrix of the graph's bubbles.
h1fmt::MatrixReader matrix_of(const LoadedGraph& graph, const std::string& ref_path,
                              Workers& workers);
/// Cuts the graph and its paths to the regions.
void select_regions(LoadedGraph& graph, const RegionOptions& regions, const std::string& ref_path);

/// `h1 path` on a matrix: a haplotype's segments, or its sequence.
void print_haplotype(const h1fmt::MatrixReader& matrix, const std::string& name,
                     const RegionOptions& regions, const DualFlags& flags, bool fasta,
                     h1fmt::Sink& out);
/// `h1 path --list` on a matrix.
void list_haplotypes(const h1fmt::MatrixReader& matrix, const std::string& through,
                     h1fmt::Sink& out);

/// `SAMPLE#1`.
std::string haplotype_name(const h1fmt::Cohort& cohort, uint32_t sample, uint32_t slot);
/// Shows a walk in order: stretches of the reference, with no allele, and the alleles between them.
void for_each_segment(
    const h1fmt::DualGraph& dual, const h1fmt::Walk& walk,
    const std::function<void(h1fmt::Stretch, std::optional<uint32_t> allele)>& visit);

}  // namespace h1
