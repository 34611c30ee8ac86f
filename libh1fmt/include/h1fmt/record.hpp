// What a matrix holds: a header, and records with their rows.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/row.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

struct MatrixHeader {
  std::vector<std::string> samples;
  /// The VCF header up to the tab before the first sample. Empty if there is none to keep.
  std::string text;
  /// What follows the last sample, or the last column's name.
  std::string line_end = "\n";

  /// The whole VCF header, which `text` must have for this to be one.
  std::string full_text() const;
};

enum class AlleleType : uint8_t {
  kSnv,
  kIndel,
  kStructural,  ///< Has SVTYPE, is symbolic or a breakend, or changes 50 bases or more.
  kOther,       ///< Several substituted bases, `*`, or a gVCF's `<*>` and `<NON_REF>`.
};

/// The calls of one record. Column `sample * ploidy + slot` of every row is one haplotype.
/// A haplotype in none of `alleles`, `missing` and `absent` has the reference allele.
struct Genotypes {
  /// The record's longest call; 0 if it has no GT.
  uint32_t ploidy = 0;
  /// One for each ALT allele.
  std::vector<Row> alleles;

  // An empty row below may be left at width 0.
  Row missing;                  ///< Written as `.`.
  Row absent;                   ///< Past the end of the sample's call, as a male's second X is.
  Row other_phase;              ///< The mark before the slot is not the usual one.
  Row leading_mark;             ///< First slots that have a mark before them, as VCF 4.4 allows.
  bool phased = true;           ///< The usual mark before a called slot is `|`, not `/`.
  bool missing_phased = false;  ///< The same before a missing slot.

  /// Whether the mark before this slot is `|`.
  bool is_phased(uint32_t haplotype) const {
    return (missing.contains(haplotype) ? missing_phased : phased) !=
           other_phase.contains(haplotype);
  }
  bool operator==(const Genotypes&) const = default;
};

/// The part of a record that serves only to rebuild its VCF line.
struct RecordText {
  std::string qual = ".";
  std::string filter = ".";
  std::string info = ".";
  std::string format = "GT";
  /// The sample columns, joined by tabs, with each GT left empty unless the rows cannot spell it.
  /// Empty if that leaves nothing but the tabs.
  std::string samples;
  /// POS, if it is not written as a plain number.
  std::string position;
  /// Everything between the last field and the next record.
  std::string line_end = "\n";

  bool operator==(const RecordText&) const = default;
};

/// Narrows the records that a block gives. Only the tiles and planes that this needs are decoded.
struct Choice {
  /// The samples to keep, in their new order, each once. INFO stays as it is.
  std::optional<std::vector<uint32_t>> samples;
  /// The FORMAT keys to keep, which stay in their own order. The rows stay even without GT.
  std::optional<std::vector<std::string>> keys;
};

/// A record's sample fields as dense planes of numbers: see fields.hpp.
struct SampleFields;

struct Record {
  std::string contig;
  uint64_t position = 0;  ///< One-based.
  std::string id = ".";
  std::string ref = "N";
  std::string alt = ".";  ///< Joined by commas.
  Genotypes genotypes;
  RecordText text;

  /// The reference bases covered, and each ALT allele's type. The writer calls `describe` for a
  /// record whose span is 0.
  uint64_t span = 0;
  std::vector<AlleleType> types;
  /// The checksum of the record's VCF line with its line end, or 0 if that is not known. A reader
  /// leaves it 0; whoever sets it and then changes the record must set it again.
  uint64_t text_hash = 0;

  /// In place of `text.samples`, for a caller that asked for `RecordParts::planes`.
  std::shared_ptr<const SampleFields> fields;

  /// Set by a reader, for `refresh`: the span and a checksum of the types, as they were stored and
  /// as `describe` would have given them.
  struct Origin {
    uint64_t span = 0, described_span = 0, types = 0, described_types = 0;
  } origin;
};

/// Positions and spans stay below this, so that their sums cannot overflow.
inline constexpr uint64_t kPositionLimit = uint64_t{1} << 62;

/// Sets `span` and `types` from REF, ALT, INFO and FORMAT's LEN.
void describe(Record& record);
/// Calls `describe` if the span is 0. For a record that was read and then edited, it brings the
/// span and the types up to date, unless the caller has set them. The writer calls this.
void refresh(Record& record);
/// One checksum for the text of these records; 0 if one of them has none.
uint64_t text_hash(std::span<const Record> records);

/// The pieces between separators: always one more than there are separators.
std::vector<std::string_view> split(std::string_view text, char separator);
/// The way back.
template <class Pieces>
[[gnu::visibility("hidden")]] std::string join(const Pieces& pieces, char separator) {
  std::string text;
  for (const auto& piece : pieces) text.append(piece).push_back(separator);
  if (!text.empty()) text.pop_back();
  return text;
}

/// The ALT alleles of an ALT field: none for `.`.
std::vector<std::string_view> alt_alleles(std::string_view alt);
/// The value of an INFO key. Its `data()` is null if the key is not there.
std::string_view info_value(std::string_view info, std::string_view key);

}  // namespace h1fmt
#pragma GCC visibility pop
