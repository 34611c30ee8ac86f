#include "bcf/bcf_writer.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <iterator>
#include <memory>

#include "bcf/declarations.hpp"
#include "bcf/record_encoder.hpp"
#include "streams/bgzf_sink.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

using namespace bcf;

/// Small enough to be written while it is still in the cache.
constexpr size_t kChunkBytes = size_t{256} << 10;

/// One below htslib's, which takes a third longer to save 3% on a panel.
constexpr int kDefaultLevel = 5;

/// Some of a batch's records, of which those before `stop` have been encoded.
struct Chunk {
  std::shared_ptr<Batch> batch;
  size_t begin = 0, end = 0, stop = 0;
  Buffer bytes;
  FirstWarnings warnings;
};

size_t estimated_size(const Record& record, size_t samples) {
  return 64 + record.ref.size() + record.alt.size() + record.text.info.size() +
         record.text.samples.size() + samples * record.genotypes.ploidy;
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

  static void encode(Chunk& chunk, const Header& header, bool may_stop) {
    RecordEncoder encoder(header);
    for (; chunk.stop < chunk.end; ++chunk.stop) {
      Record& record = chunk.batch->records[chunk.stop];
      if (record.span == 0) describe(record);
      if (!may_stop) {
        encoder.append(chunk.bytes, record);
      } else if (!encoder.try_append(chunk.bytes, record)) {
        break;
      }
    }
    chunk.warnings = encoder.warnings();
  }

  /// If there is `take_rest`, it gets the records from the first undeclared name on.
  void write_records(const RecordSource& source, const Header& header, const TakeBatch& take_rest) {
    bool has_stopped = false;
    const auto take_chunk = [&](const Chunk& chunk) {
      std::vector<Record>& records = chunk.batch->records;
      if (chunk.end == records.size()) chunk.batch->check_text_hash();
      const size_t rest = has_stopped ? chunk.begin : chunk.stop;
      if (!has_stopped) {
        warnings_.give(chunk.warnings);
        sink().write(chunk.bytes.view());
      }
      if (rest == chunk.end) return;
      has_stopped = true;
      take_rest({{std::make_move_iterator(records.data() + rest),
                  std::make_move_iterator(records.data() + chunk.end)}});
    };
    // Handing a job to another thread takes as long as encoding a small chunk.
    const size_t chunk_bytes = workers_.is_parallel() ? 4 * kChunkBytes : kChunkBytes;
    OrderedJobs<Chunk> jobs(workers_, take_chunk, 4);
    source.play([&](Batch taken) {
      const auto batch = std::make_shared<Batch>(std::move(taken));
      for (size_t begin = 0, end = 0; begin < batch->records.size(); begin = end) {
        size_t bytes = 0;
        while (end < batch->records.size() && bytes < chunk_bytes) {
          bytes += estimated_size(batch->records[end++], header.samples());
        }
        jobs.submit([&, batch, begin, end, bytes, is_wanted = !has_stopped] {
          Chunk chunk{batch, begin, end, begin};
          if (is_wanted) {
            chunk.bytes.room(bytes);
            encode(chunk, header, take_rest != nullptr);
          }
          if (batch->text_hash != 0) {
            hash_records(std::span(batch->records).subspan(begin, end - begin), header.samples());
          }
          return chunk;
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
