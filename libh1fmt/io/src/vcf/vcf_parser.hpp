// VCF text to records, keeping whatever is needed to give the same bytes back.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/error.hpp"
#include "h1fmt/record.hpp"

namespace h1fmt::io {

/// The length of the header at the start of `text`, with the blank lines after it; nothing if
/// more text is needed to tell. A line that is no header line ends it too.
std::optional<size_t> header_length(std::string_view text, bool is_all);
/// Errors start with "line N: ".
MatrixHeader parse_vcf_header(std::string_view text);

/// Where the last record of `text` starts, which may be unfinished. Blank lines belong to the
/// record before them.
size_t last_record_start(std::string_view text);

/// Where the first record after the first line starts; the end of `text` if there is none.
size_t second_record_start(std::string_view text);

struct ParsedLines {
  std::vector<Record> records;
  /// With an error: those before the line at fault.
  uint64_t lines = 0;
  std::optional<Error> error;
  /// Counting from 0, the first line that calls an ALT allele though its ALT is `.`.
  std::optional<uint64_t> unlisted_allele_line;
};

/// Parses whole records, up to the first error.
ParsedLines parse_vcf_records(std::string_view text, std::span<const std::string> samples,
                              bool uses_vectors = true);

}  // namespace h1fmt::io
