#include "h1fmt/container.hpp"

#include <algorithm>
#include <utility>

#include "container/framing.hpp"
#include "entropy/byte_codecs.hpp"

namespace h1fmt {

Section Section::pack(std::string type, std::string payload, Codec codec) {
  Section section;
  section.type = std::move(type);
  section.raw_size = within_limit(payload.size(), Limits().section_bytes, "bytes in a section");
  section.codec = compress(payload, codec);
  section.stored = std::move(payload);
  return section;
}

std::string Section::unpack(const Limits& limits) const {
  return expand(stored, codec, raw_size, limits);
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

Container::Container(std::shared_ptr<Source> source, const Limits& limits)
    : source_(std::move(source)), limits_(limits) {
  const uint64_t size = source_->size();
  SectionEntry place;
  blame(place, [&] {
    header_ = parse_file_header(source_->read(0, std::min<uint64_t>(size, kFileHeaderSize)));
    const uint64_t trailer = size - kTrailerSize;
    place.offset = trailer;
    const uint64_t offset = parse_trailer(source_->read(trailer, kTrailerSize));
    if (offset < kFileHeaderSize || offset > trailer || trailer - offset < kSectionHeaderSize) {
      corrupt("directory", "the trailer points outside the file");
    }
    place = {.type = std::string(kDirectoryType), .offset = offset};
    const SectionHeader header =
        parse_section_header(source_->read(offset, kSectionHeaderSize), offset, limits_);
    if (offset + header.entry.size_on_disk() != trailer) {
      corrupt("directory", "the directory does not end at the trailer");
    }
    const Section directory =
        header.with_payload(source_->read(offset + kSectionHeaderSize, header.entry.stored_size));
    sections_ =
        std::make_shared<std::vector<SectionEntry>>(parse_directory(directory, offset, limits_));
  });
  for (const SectionEntry& entry : *sections_) {
    blame(entry, [&] { refuse_if_needed(entry); });
    header_.minor = std::max(header_.minor, entry.minor_version());
  }
}

const SectionEntry* Container::find(std::string_view type) const {
  const SectionEntry* found = nullptr;
  for (const SectionEntry& entry : *sections_) {
    if (entry.type != type || !entry.known()) continue;
    if (found) blame(entry, [] { corrupt("section-order", "this section may appear only once"); });
    found = &entry;
  }
  return found;
}

const SectionEntry& Container::require(std::string_view type) const {
  const SectionEntry* found = find(type);
  if (!found) {
    blame({}, [&] { corrupt("section-order", "section " + std::string(type) + " is missing"); });
  }
  return *found;
}

Container Container::only(std::vector<SectionEntry> sections) const {
  Container view = *this;
  view.sections_ = std::make_shared<std::vector<SectionEntry>>(std::move(sections));
  return view;
}

Section Container::read(const SectionEntry& entry) const {
  return blame(entry, [&] {
    within_limit(entry.stored_size, limits_.section_bytes, "bytes in a section");
    within_memory(entry.stored_size, limits_, "a section");
    // One read, which over a network is one request.
    std::string bytes = source_->read(entry.offset, entry.size_on_disk());
    const SectionHeader header = parse_section_header(
        std::string_view(bytes).substr(0, kSectionHeaderSize), entry.offset, limits_);
    if (!same_section(header.entry, entry)) {
      corrupt("directory", "the section is not the one that the directory lists");
    }
    bytes.erase(0, kSectionHeaderSize);
    return header.with_payload(std::move(bytes));
  });
}

}  // namespace h1fmt
