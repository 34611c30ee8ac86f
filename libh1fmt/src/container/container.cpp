#include "h1fmt/container.hpp"

#include <algorithm>
#include <utility>

#include "container/framing.hpp"
#include "entropy/byte_codecs.hpp"

namespace h1fmt {

std::string Section::unpack(const Limits& limits) const {
  return expand(stored, codec, raw_size, limits);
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
