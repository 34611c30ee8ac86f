// From any format to any other, and from several files to one. `-` is standard input or output.
// A call that throws leaves no output file, and harms none that was there.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/graph_file.hpp"
#include "h1fmt/io/bubble_choice.hpp"
#include "h1fmt/io/graph_shape.hpp"
#include "h1fmt/io/selection.hpp"
#include "h1fmt/io/site_filter.hpp"
#include "h1fmt/merge.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

enum class Format { kVcf, kVcfGz, kBcf, kRawBcf, kMatrix, kGfa, kGfaGz, kPaths };

/// From one of `format_names`: bcftools' letters, and the extensions.
std::optional<Format> format_named(std::string_view name);
std::vector<std::string> format_names();
/// From a file's extension, in either case.
std::optional<Format> format_of_path(std::string_view path);

enum class IndexKind { kCsi, kTbi };

/// Parts of the records to leave out. This does not make genotypes anonymous.
struct Drops {
  bool sequences = false, ids = false, info = false, format = false;

  bool any() const { return sequences || ids || info || format; }
};

struct ConvertOptions {
  /// Unset, the output's extension tells; failing that, it is GFA for a graph and else VCF.
  std::optional<Format> format;
  /// Unset, it is compact; merged graphs keep that of the first.
  std::optional<Profile> profile;
  /// 0 is one for each core, at most 4. No byte of the output depends on it.
  unsigned threads = 0;
  /// Decodes what is written, and compares it with the input.
  bool verify = false;
  /// Writes an index beside a .vcf.gz or .bcf.
  bool write_index = false;
  IndexKind index_kind = IndexKind::kCsi;
  /// For BGZF, from 0 to 9.
  std::optional<int> compression_level;
  bool header_only = false, no_header = false;

  RegionChoice regions;
  SampleChoice samples;
  SiteFilter sites;
  /// The FORMAT keys to keep; all if there are none.
  std::vector<std::string> fields;
  /// Leaves out all samples, or all paths.
  bool drops_genotypes = false;
  /// Leaves INFO's AC and AN as they are when samples are left out.
  bool keeps_counts = false;
  Drops drops;

  /// From a matrix to a graph. `strict` refuses calls that no path can express; `p_lines` writes
  /// GFA 1.0.
  GraphShape graph;
  bool strict = false, p_lines = false;
  /// From a graph to a matrix, and for regions of a graph.
  BubbleChoice bubbles;
  /// For .h2p in the direct profile.
  std::optional<MarkovOptions> markov;
  /// For .h2p: the nodes in a chunk, or 0 to keep the graph whole. Unset, large graphs are cut.
  std::optional<uint64_t> chunk_nodes;

  /// For `merge`, where `samples.ignores_unknown` is `MergeOptions::force_samples`.
  std::optional<Multiallelics> multiallelics;
  bool missing_to_ref = false;

  SelectionChoice selection() const { return {regions, samples, sites}; }

  /// By the long name of a flag of `h1 view` or `merge`, with `-` or `_`: "min-ac", "2:minor". A
  /// flag takes "true", "false" or nothing. An option that is a list grows each time.
  void set(std::string_view name, std::string_view value = {});
};

void convert(const std::string& input, const std::string& output,
             const ConvertOptions& options = {}, const Context& context = current_context());

/// The same from a matrix that is already open.
void convert(const MatrixReader& matrix, const std::string& output,
             const ConvertOptions& options = {}, const Context& context = current_context());

/// Joins matrices as `Merge` does, or adds the paths of graphs to the first.
void merge(const std::vector<std::string>& inputs, const std::string& output,
           const ConvertOptions& options = {}, const Context& context = current_context());

/// Joins .h1m files with the same samples end to end, without decoding them.
void concat(const std::vector<std::string>& inputs, const std::string& output,
            const Context& context = current_context());

}  // namespace h1fmt::io
#pragma GCC visibility pop
