// What `convert`, `view` and `merge` share: where the output goes, and in which form.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "h1/selection.hpp"
#include "h1fmt/edit.hpp"
#include "vcf/records.hpp"

namespace h1 {

enum class OutputFormat { kVcf, kVcfGz, kBcf, kRawBcf, kMatrix, kGfa, kGfaGz, kPaths };

struct Conversion {
  std::string output = "-";
  std::string output_type, profile_name;
  uint64_t threads = 0;
  bool verify = false, write_index = false;
  std::vector<std::string> drops;
  RegionOptions regions;
  SampleOptions samples;
  bool drops_genotypes = false, keeps_counts = false;
  bool header_only = false, no_header = false;

  /// -O, --profile, --threads, --verify and --write-index.
  void declare_output(std::vector<Option>& options);
  /// -r, -R, -s, -S, -G, -I and --drop.
  void declare_selection(std::vector<Option>& options);

  /// From -O, else from the output's extension; nothing if neither tells.
  std::optional<OutputFormat> output_format() const;
  h1fmt::Profile profile() const;
  /// Whether --drop names this part.
  bool drops_part(std::string_view part) const;
  h1fmt::Edit edit(const std::vector<std::string>& sample_names) const;
};

constexpr bool is_graph_format(OutputFormat format) { return format >= OutputFormat::kGfa; }

/// The selected records, from a source that can be played again.
RecordSource select_records(const h1fmt::MatrixReader& reader, const Conversion& conversion,
                            Workers& workers);
/// The same from VCF or BCF. Unless `replays`, and without regions, it streams.
RecordSource select_records(Input& input, const Conversion& conversion, Workers& workers,
                            bool replays);
/// Writes VCF, BCF or .h1m to the conversion's output. For BCF the source must play twice.
void write_records(const RecordSource& source, OutputFormat format, const Conversion& conversion,
                   Workers& workers);

}  // namespace h1
