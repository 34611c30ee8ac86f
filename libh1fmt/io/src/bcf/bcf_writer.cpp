#include "bcf/bcf_writer.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "bcf/declarations.hpp"
#include "bcf/record_encoder.hpp"
#include "streams/bgzf_sink.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

using namespace bcf;

/// One below htslib's, which takes a third longer to save 3% on a panel.
constexpr int kDefaultLevel = 5;

/// A batch as BCF, up to the first record with an undeclared name.
struct Encoded {
  Buffer bytes;
  FirstWarnings warnings;
  /// Kept only while the header may prove too short.
  std::vector<Record> records;
  size_t count = 0;
};

/// Unless it `may_stop`, an undeclared name is an error.
void encode(Batch batch, RecordEncoder& encoder, size_t samples, bool may_stop, Encoded& out) {
  out.bytes.truncate(0);
  out.count = 0;
  for (Record& record : batch.records) {
    if (record.span == 0) describe(record);
    if (!may_stop) {
      encoder.append(out.bytes, record);
    } else if (!encoder.try_append(out.bytes, record)) {
      break;
    }
    ++out.count;
  }
  out.warnings = encoder.warnings();
  if (batch.text_hash != 0) hash_records(batch.records, samples);
  batch.check_text_hash();
  if (may_stop) out.records = std::move(batch.records);
}

void copy_bytes(const Source& from, uint64_t start, Sink& to) {
  constexpr uint64_t kPiece = uint64_t{1} << 20;
  for (; start < from.size(); start += kPiece) {
    to.write(from.read(start, std::min(kPiece, from.size() - start)));
  }
}

class BcfWriter {
 public:
  BcfWriter(Output& output, Workers& workers, bool compressed, std::optional<int> level)
      : output_(output), workers_(workers) {
    if (compressed) compressor_.emplace(output, workers, level.value_or(kDefaultLevel));
  }

  /// Writes records until one has a name that the source's header lacks, and returns the rest.
  MatrixReader write_declared(const RecordSource& source) {
    if (output_.temporary_path().empty()) return spool(source, workers_, "the input");
    const Header header(with_vcf_text(source.header).text, source.header.samples);
    write_header(header);
    header_size_ = written();
    const auto play_rest = [&](const TakeBatch& take) { write_records(source, header, take); };
    return spool({source.header, play_rest}, workers_, "the input");
  }

  /// Records that are written already stay valid under the longer header, and are only moved.
  void write_all(const RecordSource& source) {
    const Header header = complete_header(source);
    std::shared_ptr<Source> earlier;
    if (header_size_ > 0) {
      written();
      Scratch scratch;
      copy_bytes(*open_file(output_.temporary_path()), header_size_, scratch);
      earlier = scratch.into_source("a temporary file");
      const int file = output_.descriptor();
      if (::ftruncate(file, 0) != 0 || ::lseek(file, 0, SEEK_SET) != 0) {
        write_failure(output_.name());
      }
    }
    write_header(header);
    if (earlier) copy_bytes(*earlier, 0, output_);
    write_records(source, header, nullptr);
  }

  bool has_header() const { return header_size_ > 0; }
  void finish() { compressor_ ? compressor_->finish() : output_.flush(); }

 private:
  Sink& sink() { return compressor_ ? static_cast<Sink&>(*compressor_) : output_; }

  void write_header(const Header& header) {
    sink().write(header.bytes());
    if (compressor_) compressor_->flush();
  }

  /// Flushes a file, and returns its size.
  uint64_t written() {
    if (compressor_) compressor_->flush();
    output_.flush();
    struct stat status {};
    if (::fstat(output_.descriptor(), &status) != 0) write_failure(output_.name());
    return status.st_size;
  }

  /// If there is `take_rest`, it gets the records from the first undeclared name on.
  void write_records(const RecordSource& source, const Header& header, const TakeBatch& take_rest) {
    const bool may_stop = take_rest != nullptr;
    bool has_stopped = false;
    const auto write = [&](Encoded& part) {
      if (!has_stopped) {
        warnings_.give(part.warnings);
        sink().write(part.bytes.view());
        if (part.count >= part.records.size()) return;
        part.records.erase(part.records.begin(), part.records.begin() + part.count);
        has_stopped = true;
      }
      take_rest({std::move(part.records)});
    };
    OrderedJobs<std::vector<Encoded>> jobs(
        workers_, [&](std::vector<Encoded> parts) { std::ranges::for_each(parts, write); }, 2);
    RecordEncoder own_encoder(header);
    Encoded own_part;
    for_each_task(source, workers_, [&](BatchTask task) {
      if (has_stopped) {
        jobs.finish();
        task(take_rest);
      } else if (!workers_.is_parallel()) {
        task([&](Batch batch) {
          encode(std::move(batch), own_encoder, header.samples(), may_stop, own_part);
          write(own_part);
        });
      } else {
        jobs.submit([&header, may_stop, held = std::move(task)] {
          RecordEncoder encoder(header);
          std::vector<Encoded> parts;
          held([&](Batch batch) {
            encode(std::move(batch), encoder, header.samples(), may_stop, parts.emplace_back());
          });
          return parts;
        });
      }
    });
    jobs.finish();
  }

  Output& output_;
  Workers& workers_;
  std::optional<BgzfSink> compressor_;
  /// Set once a header has been written that may prove too short.
  uint64_t header_size_ = 0;
  FirstWarnings warnings_;
};

}  // namespace

void write_bcf(const RecordSource& source, Output& output, Workers& workers, bool compressed,
               std::optional<int> level) {
  BcfWriter writer(output, workers, compressed, level);
  if (source.keys) {
    writer.write_all(source);
  } else if (const MatrixReader rest = writer.write_declared(source);
             !rest.index().empty() || !writer.has_header()) {
    RecordSource spooled = read_matrix(rest, workers);
    spooled.header = source.header;
    writer.write_all(spooled);
  }
  writer.finish();
}

}  // namespace h1fmt::io
