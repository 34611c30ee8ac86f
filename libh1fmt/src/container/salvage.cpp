#include <algorithm>

#include "container/framing.hpp"
#include "h1fmt/container.hpp"

namespace h1fmt {
namespace {

/// The first section header at or after `offset` whose checksum holds.
std::optional<SectionHeader> next_header(const Source& source, uint64_t offset) {
  // The header is nearly always right at the offset, so the first window is that small.
  for (uint64_t window = kSectionHeaderSize; offset + kSectionHeaderSize <= source.size();
       window = uint64_t{1} << 20) {
    const std::string bytes = source.read(offset, std::min(window, source.size() - offset));
    for (size_t at = 0; at + kSectionHeaderSize <= bytes.size(); ++at, ++offset) {
      auto header =
          try_section_header(std::string_view(bytes).substr(at, kSectionHeaderSize), offset);
      if (header) return header;
    }
  }
  return std::nullopt;
}

}  // namespace

Salvage salvage_sections(const std::shared_ptr<Source>& source, const Limits& limits) {
  Salvage salvage;
  try {
    salvage.header =
        parse_file_header(source->read(0, std::min<uint64_t>(source->size(), kFileHeaderSize)));
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kCorrupt) throw;
  }
  salvage.read = [source, limits](const SectionEntry& entry) {
    return parse_section_header(source->read(entry.offset, kSectionHeaderSize), entry.offset,
                                limits)
        .with_payload(source->read(entry.offset + kSectionHeaderSize, entry.stored_size));
  };
  for (uint64_t offset = 0; const auto header = next_header(*source, offset);) {
    const SectionEntry& entry = header->entry;
    // Bytes may have been lost inside the section, so a bad one's size is not trusted.
    offset = entry.offset + kSectionHeaderSize;
    if (entry.stored_size > source->size() - offset) continue;
    try {
      salvage.read(entry);
    } catch (const Error& error) {
      if (error.kind() != ErrorKind::kCorrupt) throw;
      continue;
    }
    refuse_if_needed(entry);
    if (entry.known() && entry.type != kDirectoryType) salvage.sections.push_back(entry);
    offset += entry.stored_size;
  }
  return salvage;
}

}  // namespace h1fmt
