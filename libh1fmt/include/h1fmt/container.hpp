// The sections, checksums and directory that .h1m and .h2p files share.
#pragma once

#include <cstdint>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "h1fmt/error.hpp"
#include "h1fmt/io.hpp"
#include "h1fmt/limits.hpp"
#include "h1fmt/profile.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

inline constexpr uint8_t kMajorVersion = 1;
/// The newest that this release writes. A file gets the lowest that has all its sections.
inline constexpr uint8_t kMinorVersion = 1;

enum class FileKind : uint8_t { kMatrix = 1, kPaths = 2 };

struct FileHeader {
  FileKind kind = FileKind::kMatrix;
  /// What the writer aimed for. Decoding never depends on it.
  Profile profile = Profile::kCompact;
  uint8_t major = kMajorVersion;
  /// A writer raises it for the sections that it is given first, and a reader for all of them.
  uint8_t minor = 0;
};

/// A section as it is stored.
struct Section {
  std::string type;  ///< Four characters.
  uint8_t version = 1;
  bool required = true;
  Codec codec = Codec::kStored;
  uint32_t raw_size = 0;
  std::string stored;

  /// Compresses `payload` with `codec`, or stores it if that is smaller.
  static Section pack(std::string type, std::string payload, Codec codec = Codec::kStored);
  std::string unpack(const Limits& limits) const;
};

/// What the directory knows of a section.
struct SectionEntry {
  std::string type;
  uint8_t version = 1;
  bool required = true;
  uint64_t offset = 0;  ///< Of the section's header.
  uint32_t stored_size = 0;
  uint32_t header_check = 0;

  /// Header and payload.
  uint64_t size_on_disk() const;
  /// Whether this release can read the section. Others are skipped, or refused if required.
  bool known() const;
  /// The minor version of the format that brought the section; 0 for an unknown one.
  uint8_t minor_version() const;
};

/// Whether `start`, the first bytes of a file, are this format's magic number or a damaged one.
bool looks_like_container(std::string_view start);

/// Nothing reaches the sink before the first section other than sample names and header text,
/// since that one tells which version the file's header is to name.
class ContainerWriter {
 public:
  ContainerWriter(Sink& sink, const FileHeader& header);
  void add(const Section& section);
  /// Writes the directory, once however often it is called. Without it the file is truncated.
  void finish();

 private:
  Sink& sink_;
  /// Until it is written, with the sections that wait behind it.
  std::optional<FileHeader> header_;
  std::string waiting_;
  bool is_finished_ = false;
  uint64_t offset_;
  std::vector<SectionEntry> entries_;
};

/// Random access through the directory. Cheap to copy, and safe to use from several threads.
class Container {
 public:
  explicit Container(std::shared_ptr<Source> source, const Limits& limits = {});

  const FileHeader& header() const { return header_; }
  const Limits& limits() const { return limits_; }
  const Source& source() const { return *source_; }
  /// In file order, unknown optional ones included, the directory itself left out.
  const std::vector<SectionEntry>& sections() const { return *sections_; }
  /// The one known section of this type, or null. Two of them are corrupt.
  const SectionEntry* find(std::string_view type) const;
  /// As `find`, but its absence is corrupt too.
  const SectionEntry& require(std::string_view type) const;

  /// The same file, as if it had only these of its sections.
  Container only(std::vector<SectionEntry> sections) const;

  /// Reads a section and verifies its checksums, without decoding it.
  Section read(const SectionEntry& entry) const;

  /// Returns `parse(payload)`. Errors on the way get the file, the section and the offset.
  template <class Parse>
  auto decode(const SectionEntry& entry, Parse parse) const {
    return blame(entry, [&] { return parse(read(entry).unpack(limits_)); });
  }
  /// Returns `action()`, and lays its errors at the section's door.
  template <class Action>
  auto blame(const SectionEntry& entry, Action action) const {
    try {
      return action();
    } catch (Error& error) {
      error.locate(entry.offset, entry.type);
      error.name_file(source_->name());
      throw;
    }
  }

 private:
  std::shared_ptr<Source> source_;
  Limits limits_;
  FileHeader header_;
  std::shared_ptr<const std::vector<SectionEntry>> sections_;
};

/// Reads the known sections in order from a stream that cannot seek, such as a pipe.
class SectionStream {
 public:
  explicit SectionStream(std::istream& stream, const Limits& limits = {});
  const FileHeader& header() const { return header_; }
  /// Nothing at the end, and only once the directory has confirmed all that came before.
  std::optional<Section> next();

 private:
  std::string take(size_t length);

  std::istream& stream_;
  Limits limits_;
  FileHeader header_;
  uint64_t offset_ = 0;
  bool ended_ = false;
  std::vector<SectionEntry> seen_;
};

/// What is left of a damaged file.
struct Salvage {
  std::optional<FileHeader> header;
  /// The known sections whose checksums hold, in file order, each with its place.
  std::vector<SectionEntry> sections;
  /// Reads one of them.
  std::function<Section(const SectionEntry&)> read;
  /// Where each stretch of bytes that is in no whole section begins and ends.
  std::vector<std::pair<uint64_t, uint64_t>> gaps;
  /// What the file had, if its directory is whole.
  std::optional<std::vector<SectionEntry>> directory;

  /// False only if the directory shows that there never was such a section.
  bool may_have_had(std::string_view type) const;
};

/// Finds whole sections without the directory's help, searching on past any damage.
Salvage salvage_sections(const std::shared_ptr<Source>& source, const Limits& limits = {});

}  // namespace h1fmt
#pragma GCC visibility pop
