// What the matrix's writer and readers agree on: section names, column names and small payloads.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/matrix_writer.hpp"
#include "tables/table.hpp"

namespace h1fmt {

/// The sections that may follow a BLCK section, in their order.
enum Part : uint8_t { kSites, kCounts, kRows, kAlleles, kIds, kInfo, kFormat, kGrid, kPartCount };
inline constexpr std::array<const char*, kPartCount> kPartTypes = {"SITE", "CNTS", "ROWS", "ALLE",
                                                                   "IDEN", "INFO", "FRMT", "GRID"};
/// The bit of each part up to ALLE, which every block has.
inline constexpr uint8_t kRequiredParts = 0x0f;
/// kPartCount for a section that is no part of a block.
Part part_of(std::string_view type);

/// A block's stripes come before its BLCK section, so that a writer need not hold them.
inline bool is_of_stripe(std::string_view type) { return type == "STRP" || type == "TILE"; }

/// The integer columns of the SITE table. The last four follow kMarkRows.
enum SiteColumn : uint8_t { kContig, kSpan, kPosition, kAlleleCount, kPloidy, kPhase, kFirstMark };
inline constexpr std::array<const char*, 10> kSiteColumns = {
    "contig", "span",    "position", "alleles",     "ploidy",
    "phase",  "missing", "absent",   "other_phase", "leading_mark"};

inline size_t count_alt_alleles(std::string_view alt) {
  return alt.empty() || alt == "." ? 0 : std::ranges::count(alt, ',') + 1;
}

/// The payload of a BLCK section.
struct BlockHead {
  BlockSummary summary;
  uint8_t parts = 0;  ///< A bit for each Part that follows.
  uint64_t text_hash = 0;

  std::string write() const;
  static BlockHead read(std::string_view payload, const Limits& limits);
};

std::string write_index(std::span<const BlockSummary> index);
std::vector<BlockSummary> read_index(std::string_view payload, const Limits& limits);

Section write_samples(const std::vector<std::string>& samples, Profile profile);
std::vector<std::string> read_samples(std::string_view payload, const Limits& limits);
Section write_header_text(const MatrixHeader& header, Profile profile);
/// Fills in all but the samples, which the header must have already.
void read_header_text(std::string_view payload, MatrixHeader& header);

/// As `encode_block`. `grid` is the payload of GRID if the sample text has gone into stripes.
EncodedBlock encode_block(std::vector<Record> records, size_t samples, Profile profile,
                          std::string grid);

/// By record, what the rows say of its alleles: the context from which AC, AN and AF follow.
struct CountFields {
  static constexpr size_t kAllelesShown = 3;
  Field called;
  std::array<Field, kAllelesShown> carriers;

  void add(uint32_t record, uint64_t called_count, std::span<const uint64_t> counts);
  void extend(TableContext& context) const;
};

}  // namespace h1fmt
