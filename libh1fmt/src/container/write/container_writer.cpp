#include <algorithm>
#include <utility>

#include "base/bytes.hpp"
#include "container/framing.hpp"
#include "entropy/byte_codecs.hpp"

namespace h1fmt {
namespace {

std::string sealed(std::string bytes) {
  put_fixed(bytes, checksum(bytes), kCheckSize);
  return bytes;
}

void put_identity(std::string& out, const std::string& type, uint8_t version, bool required) {
  out += type;
  put_fixed(out, version, 1);
  put_fixed(out, required ? 1 : 0, 1);
}

}  // namespace

std::string write_file_header(const FileHeader& header) {
  std::string out(kMagic);
  put_fixed(out, header.major, 1);
  put_fixed(out, header.minor, 1);
  put_fixed(out, static_cast<uint8_t>(header.kind), 1);
  put_fixed(out, static_cast<uint8_t>(header.profile), 1);
  return sealed(std::move(out));
}

std::string write_section_header(const Section& section) {
  if (section.type.size() != 4) misuse("a section's type has four characters");
  std::string out;
  put_identity(out, section.type, section.version, section.required);
  put_fixed(out, static_cast<uint8_t>(section.codec), 1);
  put_fixed(out, 0, 1);
  put_fixed(out, within_limit(section.stored.size(), UINT32_MAX, "bytes in a section"), 4);
  put_fixed(out, section.raw_size, 4);
  put_fixed(out, checksum(section.stored), 8);
  return sealed(std::move(out));
}

Section write_directory(const std::vector<SectionEntry>& entries) {
  std::string out;
  put_varint(out, entries.size());
  for (const SectionEntry& entry : entries) {
    put_identity(out, entry.type, entry.version, entry.required);
    put_varint(out, entry.stored_size);
    put_fixed(out, entry.header_check, kCheckSize);
  }
  return Section::pack(std::string(kDirectoryType), std::move(out));
}

std::string write_trailer(uint64_t directory_offset) {
  std::string out;
  put_fixed(out, directory_offset, 8);
  return sealed(std::move(out)).append(kEndMagic);
}

Section Section::pack(std::string type, std::string payload, Codec codec) {
  Section section;
  section.type = std::move(type);
  section.raw_size = within_limit(payload.size(), Limits().section_bytes, "bytes in a section");
  section.codec = compress(payload, codec);
  section.stored = std::move(payload);
  return section;
}

ContainerWriter::ContainerWriter(Sink& sink, const FileHeader& header)
    : sink_(sink), header_(header), offset_(kFileHeaderSize) {}

void ContainerWriter::add(const Section& section) {
  if (is_finished_) misuse("the file is finished, and takes no more sections");
  const std::string header = write_section_header(section);
  entries_.push_back(parse_section_header(header, offset_, {.section_bytes = UINT32_MAX}).entry);
  offset_ += entries_.back().size_on_disk();
  if (header_ && (section.type == "SMPL" || section.type == "HEAD")) {
    waiting_.append(header).append(section.stored);
    return;
  }
  if (header_) {
    header_->minor = std::max(header_->minor, entries_.back().minor_version());
    sink_.write(write_file_header(*header_) + std::exchange(waiting_, {}));
    header_.reset();
  }
  sink_.write(header);
  sink_.write(section.stored);
}

void ContainerWriter::finish() {
  if (is_finished_) return;
  const uint64_t directory_offset = offset_;
  add(write_directory(entries_));
  sink_.write(write_trailer(directory_offset));
  is_finished_ = true;
}

}  // namespace h1fmt
