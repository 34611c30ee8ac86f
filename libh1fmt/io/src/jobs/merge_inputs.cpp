#include "jobs/merge_inputs.hpp"

#include <filesystem>
#include <memory>
#include <optional>
#include <utility>

#include "matrix/records.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

/// So many inputs may each keep a descriptor.
constexpr size_t kMostOpen = 8;
/// So many may each hold a block of the usual size, which is some megabytes when decoded.
constexpr size_t kMostWholeBlocks = 64;
/// Where the blocks of a copy end. Smaller ones would cost more in the index than they save.
constexpr size_t kSmallBlockRecords = 512, kSmallBlockBytes = size_t{256} << 10;

/// Has its file open only while it reads. The directory's checksums tell if that is replaced.
class ClosedFile : public Source {
 public:
  ClosedFile(std::string path, uint64_t size) : path_(std::move(path)), size_(size) {}
  std::string name() const override { return path_; }
  uint64_t size() const override { return size_; }
  std::string read(uint64_t offset, size_t length) const override {
    return open_file(path_)->read(offset, length);
  }

 private:
  std::string path_;
  uint64_t size_;
};

class Slice : public Source {
 public:
  Slice(std::shared_ptr<Source> whole, std::string name, uint64_t offset, uint64_t size)
      : whole_(std::move(whole)), name_(std::move(name)), offset_(offset), size_(size) {}
  std::string name() const override { return name_; }
  uint64_t size() const override { return size_; }
  std::string read(uint64_t offset, size_t length) const override {
    return whole_->read(offset_ + offset, length);
  }

 private:
  std::shared_ptr<Source> whole_;
  std::string name_;
  uint64_t offset_, size_;
};

/// One temporary file with copies of many matrices, in small blocks.
class Shelf : private Sink {
 public:
  /// `number` is the copy's place among the readers of `finish`.
  void add(size_t number, const std::string& name, const RecordSource& source) {
    const uint64_t start = size_;
    MatrixWriter writer(*this, source.header, Profile::kDirect);
    size_t records = 0, bytes = 0;
    source.play([&](Batch batch) {
      // The copy's hashes may vouch only for text that has passed its own.
      hash_records(batch.records, source.header.samples.size());
      batch.check_text_hash();
      for (Record& record : batch.records) {
        bytes += record.ref.size() + record.alt.size() + record.text.info.size() +
                 record.text.samples.size();
        for (const Row& row : record.genotypes.alleles) bytes += row.memory_bytes();
        writer.add(std::move(record));
        if (++records < kSmallBlockRecords && bytes < kSmallBlockBytes) continue;
        writer.flush();
        records = bytes = 0;
      }
    });
    writer.finish();
    copies_.push_back({number, name, start, size_ - start});
  }

  void finish(std::vector<std::optional<MatrixReader>>& readers) {
    if (copies_.empty()) return;
    const std::shared_ptr<Source> whole = scratch_->into_source("a temporary file");
    for (const auto& [number, name, offset, size] : copies_) {
      readers[number].emplace(
          Container(std::make_shared<Slice>(whole, name, offset, size), current_context().limits));
    }
  }

 private:
  struct Copy {
    size_t number;
    std::string name;
    uint64_t offset, size;
  };

  void write(std::string_view bytes) override {
    if (!scratch_) scratch_.emplace();
    scratch_->write(bytes);
    size_ += bytes.size();
  }

  std::optional<Scratch> scratch_;
  uint64_t size_ = 0;
  std::vector<Copy> copies_;
};

/// Whether the file on disk is the container itself, and not a compressed one or a pipe.
bool can_reopen(const File& file, const std::string& path) {
  std::error_code ignored;
  if (!file.container() || file.has_own_paths() || path == "-" ||
      !std::filesystem::is_regular_file(path, ignored)) {
    return false;
  }
  const Source& container = file.container()->source();
  const std::shared_ptr<Source> stored = open_file(path);
  constexpr size_t kMagicBytes = 8;
  return stored->size() == container.size() &&
         stored->read(0, kMagicBytes) == container.read(0, kMagicBytes);
}

}  // namespace

std::vector<MatrixReader> open_matrices(const File& first, const std::vector<std::string>& paths,
                                        Workers& workers) {
  std::vector<std::optional<MatrixReader>> opened(paths.size());
  Shelf shelf;
  for (size_t i = 0; i < paths.size(); ++i) {
    const File file = i == 0 ? first : File(paths[i]);
    const MatrixRequest request{.threads = workers.threads()};
    if (paths.size() <= kMostOpen) {
      opened[i] = file.matrix(request);
    } else if (paths.size() <= kMostWholeBlocks && can_reopen(file, paths[i])) {
      const auto source = std::make_shared<ClosedFile>(paths[i], file.container()->source().size());
      opened[i].emplace(Container(source, current_context().limits));
    } else {
      shelf.add(i, file.name(),
                file.is_variants() ? read_variants(file.input(), workers)
                                   : read_matrix(file.matrix(request), workers));
    }
  }
  shelf.finish(opened);
  std::vector<MatrixReader> readers;
  readers.reserve(opened.size());
  for (std::optional<MatrixReader>& reader : opened) readers.push_back(std::move(reader.value()));
  return readers;
}

}  // namespace h1fmt::io
