#include "container/framing.hpp"

#include <algorithm>
#include <utility>

#include "base/bytes.hpp"

namespace h1fmt {
namespace {

bool seal_holds(std::string_view bytes) {
  const size_t body = bytes.size() - kCheckSize;
  return ByteReader(bytes.substr(body)).fixed(kCheckSize) ==
         static_cast<uint32_t>(checksum(bytes.substr(0, body)));
}

SectionEntry read_identity(ByteReader& in, uint64_t offset) {
  SectionEntry entry;
  entry.type = in.bytes(4);
  entry.version = in.byte();
  entry.required = in.byte() != 0;
  entry.offset = offset;
  return entry;
}

void check_type(const SectionEntry& entry) {
  if (!std::ranges::all_of(entry.type, [](char c) { return c > ' ' && c <= '~'; })) {
    corrupt("section-header", "a section's type is not printable ASCII");
  }
}

}  // namespace

const char* profile_name(Profile profile) {
  switch (profile) {
    case Profile::kDirect:
      return "direct";
    case Profile::kCompact:
      return "compact";
    case Profile::kArchive:
      return "archive";
  }
  return "unknown";
}

uint64_t SectionEntry::size_on_disk() const { return kSectionHeaderSize + stored_size; }

bool looks_like_container(std::string_view start) {
  const size_t length = std::min(start.size(), kMagic.size());
  size_t equal = 0;
  for (size_t i = 0; i < length; ++i) equal += start[i] == kMagic[i];
  return equal >= 5 || (length > 0 && equal == length);
}

FileHeader parse_file_header(std::string_view bytes) {
  if (!kMagic.starts_with(bytes.substr(0, kMagic.size()))) {
    corrupt("magic", "not an .h1m or .h2p file, or its first bytes are damaged");
  }
  if (bytes.empty()) corrupt("truncated", "the file is empty");
  if (bytes.size() < kFileHeaderSize) corrupt("truncated", "the file ends inside its header");
  if (!seal_holds(bytes)) corrupt("header-checksum", "the file header's checksum does not match");
  ByteReader in(bytes.substr(kMagic.size()));
  FileHeader header;
  header.major = in.byte();
  header.minor = in.byte();
  header.kind = static_cast<FileKind>(in.byte());
  header.profile = static_cast<Profile>(in.byte());
  if (header.major != kMajorVersion) {
    unsupported("major-version", "the file has format version " + std::to_string(header.major) +
                                     ", and this release reads version 1");
  }
  if (header.kind != FileKind::kMatrix && header.kind != FileKind::kPaths) {
    unsupported("file-kind", "the file holds neither a matrix nor paths");
  }
  return header;
}

std::optional<SectionHeader> try_section_header(std::string_view bytes, uint64_t offset) {
  if (bytes.size() != kSectionHeaderSize || !seal_holds(bytes)) return std::nullopt;
  ByteReader in(bytes);
  SectionHeader header{read_identity(in, offset)};
  header.codec = in.byte();
  in.byte();  // Reserved.
  header.entry.stored_size = in.fixed(4);
  header.raw_size = in.fixed(4);
  header.payload_check = in.fixed(8);
  header.entry.header_check = in.fixed(kCheckSize);
  return header;
}

SectionHeader parse_section_header(std::string_view bytes, uint64_t offset, const Limits& limits) {
  const auto header = try_section_header(bytes, offset);
  if (!header) corrupt("section-header", "the section header's checksum does not match");
  check_type(header->entry);
  within_limit(header->entry.stored_size, limits.section_bytes, "bytes in a section");
  return *header;
}

Section SectionHeader::with_payload(std::string stored) const {
  if (checksum(stored) != payload_check) {
    corrupt("section-checksum", "the section's checksum does not match");
  }
  return {entry.type, entry.version,    entry.required, static_cast<Codec>(codec),
          raw_size,   std::move(stored)};
}

void refuse_if_needed(const SectionEntry& entry) {
  if (entry.required && !entry.known()) {
    unsupported("required-section", "the file needs section " + entry.type + " version " +
                                        std::to_string(entry.version) +
                                        ", which this release does not know");
  }
}

bool same_section(const SectionEntry& a, const SectionEntry& b) {
  return a.type == b.type && a.version == b.version && a.required == b.required &&
         a.stored_size == b.stored_size && a.header_check == b.header_check;
}

std::vector<SectionEntry> parse_directory(const Section& section, uint64_t directory_offset,
                                          const Limits& limits) {
  if (section.type != kDirectoryType || section.version != 1) {
    corrupt("directory", "the trailer does not point to a directory");
  }
  const std::string payload = section.unpack(limits);
  ByteReader in(payload);
  std::vector<SectionEntry> entries;
  uint64_t offset = kFileHeaderSize;
  for (uint64_t left = in.count(); left > 0; --left) {
    SectionEntry entry = read_identity(in, offset);
    const uint64_t size = in.varint();
    entry.stored_size = static_cast<uint32_t>(size);
    entry.header_check = in.fixed(kCheckSize);
    offset += entry.size_on_disk();
    if (size > UINT32_MAX || offset > directory_offset || entry.type == kDirectoryType) {
      // A size that does fit meets its limit when the section is read.
      within_limit(size, limits.section_bytes, "bytes in a section");
      corrupt("directory", "the directory lists a section that cannot be there");
    }
    check_type(entry);
    entries.push_back(std::move(entry));
  }
  in.expect_end();
  if (offset != directory_offset) corrupt("directory", "the directory does not cover the file");
  return entries;
}

uint64_t parse_trailer(std::string_view bytes) {
  if (bytes.size() != kTrailerSize || !bytes.ends_with(kEndMagic) ||
      !seal_holds(bytes.substr(0, kTrailerSize - kEndMagic.size()))) {
    corrupt("truncated", "the file does not end in a trailer: it is truncated or damaged");
  }
  return ByteReader(bytes).fixed(8);
}

}  // namespace h1fmt
