#include <algorithm>

#include "container/framing.hpp"
#include "container/survives.hpp"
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

bool Salvage::may_have_had(std::string_view type) const {
  return !directory || std::ranges::count(*directory, type, &SectionEntry::type) > 0;
}

Salvage salvage_sections(const std::shared_ptr<Source>& source, const Limits& limits) {
  const uint64_t size = source->size();
  const auto up_to = [&](uint64_t offset, uint64_t length) {
    return source->read(offset, std::min(length, size - offset));
  };
  Salvage salvage;
  uint64_t whole_until = 0;
  const auto accept = [&](uint64_t begin, uint64_t end) {
    if (begin > whole_until) salvage.gaps.emplace_back(whole_until, begin);
    whole_until = end;
  };
  if (survives([&] { salvage.header = parse_file_header(up_to(0, kFileHeaderSize)); })) {
    accept(0, kFileHeaderSize);
  }
  salvage.read = [source, limits](const SectionEntry& entry) {
    return parse_section_header(source->read(entry.offset, kSectionHeaderSize), entry.offset,
                                limits)
        .with_payload(source->read(entry.offset + kSectionHeaderSize, entry.stored_size));
  };
  for (uint64_t offset = whole_until; const auto header = next_header(*source, offset);) {
    const SectionEntry& entry = header->entry;
    // Bytes may have been lost inside the section, so a bad one's size is not trusted.
    offset = entry.offset + kSectionHeaderSize;
    if (entry.stored_size > size - offset || !survives([&] { salvage.read(entry); })) continue;
    refuse_if_needed(entry);
    offset += entry.stored_size;
    accept(entry.offset, offset);
    if (entry.type == kDirectoryType) {
      survives(
          [&] { salvage.directory = parse_directory(salvage.read(entry), entry.offset, limits); });
      if (survives([&] { parse_trailer(up_to(offset, kTrailerSize)); })) {
        accept(offset, offset + kTrailerSize);
      }
      break;  // What follows belongs to another file.
    }
    if (entry.known()) salvage.sections.push_back(entry);
  }
  accept(size, size);
  return salvage;
}

}  // namespace h1fmt
