// One conversion on its way: its options, checked and settled, and its output as records.
#pragma once

#include <string>
#include <vector>

#include "h1fmt/edit.hpp"
#include "h1fmt/io/convert.hpp"
#include "matrix/records.hpp"
#include "streams/draft.hpp"

namespace h1fmt::io {

constexpr bool is_graph_format(Format format) { return format >= Format::kGfa; }

struct Conversion : ConvertOptions {
  std::string output;
  Format target = Format::kVcf;

  Profile settled_profile() const { return profile.value_or(Profile::kCompact); }
  GraphOptions graph_options() const {
    return {.profile = settled_profile(), .markov = markov.value_or(MarkovOptions())};
  }
  /// `chosen` are the selection's samples, out of `all`.
  Edit edit(std::optional<std::vector<uint32_t>> chosen, size_t all) const;
  /// Whether the selections leave the matrix as it is.
  bool selects_all() const;
  /// Whether its blocks can then be copied without being decoded.
  bool can_copy_blocks(const MatrixReader& matrix) const;

  /// Has `write` fill the output, and commits it with its index. With `verify`, `check` first gets
  /// a path by which to read it all back.
  void save(const std::function<void(Draft&)>& write,
            const std::function<void(const std::string& path)>& check,
            Draft::Holds holds = Draft::Holds::kNothing) const;
};

/// The selected records, from a source that can be played again.
RecordSource select_records(const MatrixReader& reader, const Conversion& conversion,
                            Workers& workers);
/// The same from VCF or BCF. Without regions and filters, it streams.
RecordSource select_records(Input& input, const Conversion& conversion, Workers& workers);

/// Writes VCF, BCF or .h1m to the conversion's output.
void write_records(RecordSource source, const Conversion& conversion, Workers& workers);

/// Adds the matrix to a file without decoding a block.
void copy_matrix(const MatrixReader& matrix, ContainerWriter& file);

}  // namespace h1fmt::io
