#include <algorithm>
#include <istream>

#include "container/framing.hpp"
#include "h1fmt/container.hpp"

namespace h1fmt {

SectionStream::SectionStream(std::istream& stream, const Limits& limits)
    : stream_(stream), limits_(limits) {
  header_ = parse_file_header(take(kFileHeaderSize));
}

std::string SectionStream::take(size_t length) {
  // Memory grows with what arrives, not with what a header promises.
  constexpr size_t kStep = size_t{1} << 20;
  std::string bytes;
  while (bytes.size() < length) {
    const size_t have = bytes.size();
    bytes.resize(std::min(length, have + kStep));
    if (!stream_.read(&bytes[have], static_cast<std::streamsize>(bytes.size() - have))) {
      if (stream_.bad()) io_failure("cannot read the stream");
      corrupt("truncated", "the stream ends before its trailer");
    }
  }
  offset_ += length;
  return bytes;
}

std::optional<Section> SectionStream::next() {
  while (!ended_) {
    const uint64_t offset = offset_;
    try {
      const SectionHeader header = parse_section_header(take(kSectionHeaderSize), offset, limits_);
      Section section = header.with_payload(take(header.entry.stored_size));
      if (section.type != kDirectoryType) {
        refuse_if_needed(header.entry);
        seen_.push_back(header.entry);
        if (header.entry.known()) return section;
        continue;
      }
      if (!std::ranges::equal(parse_directory(section, offset, limits_), seen_, same_section) ||
          parse_trailer(take(kTrailerSize)) != offset) {
        corrupt("directory", "the directory does not match the sections before it");
      }
      if (stream_.peek() != std::istream::traits_type::eof()) {
        corrupt("truncated", "bytes follow the trailer");
      }
      ended_ = true;
    } catch (Error& error) {
      error.locate(offset);
      throw;
    }
  }
  return std::nullopt;
}

}  // namespace h1fmt
