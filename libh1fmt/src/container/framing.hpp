// The bytes around sections: the file header, section headers, the directory and the trailer.
// See spec/container.md.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/container.hpp"

namespace h1fmt {

inline constexpr std::string_view kMagic = "\x89H1F\r\n\x1a\n";
inline constexpr std::string_view kEndMagic = "H1FE";
inline constexpr std::string_view kDirectoryType = "DIRC";
inline constexpr size_t kFileHeaderSize = 16;
inline constexpr size_t kSectionHeaderSize = 28;
inline constexpr size_t kCheckSize = 4;
inline constexpr size_t kTrailerSize = 16;

struct SectionHeader {
  SectionEntry entry;
  uint8_t codec = 0;
  uint32_t raw_size = 0;
  uint64_t payload_check = 0;

  /// Verifies the payload's checksum.
  Section with_payload(std::string stored) const;
};

std::string write_file_header(const FileHeader& header);
FileHeader parse_file_header(std::string_view bytes);

std::string write_section_header(const Section& section);
/// Nothing if the header's checksum fails.
std::optional<SectionHeader> try_section_header(std::string_view bytes, uint64_t offset);
SectionHeader parse_section_header(std::string_view bytes, uint64_t offset, const Limits& limits);
/// Throws *unsupported* for a required section that this release does not know.
void refuse_if_needed(const SectionEntry& entry);
bool same_section(const SectionEntry& a, const SectionEntry& b);

Section write_directory(const std::vector<SectionEntry>& entries);
/// The entries must tile the file from its header up to `directory_offset`.
std::vector<SectionEntry> parse_directory(const Section& section, uint64_t directory_offset,
                                          const Limits& limits);

std::string write_trailer(uint64_t directory_offset);
/// Returns the directory's offset.
uint64_t parse_trailer(std::string_view bytes);

}  // namespace h1fmt
