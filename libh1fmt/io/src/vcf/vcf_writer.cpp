// Renders records in small chunks, so that a block's text is never held whole.
#include <memory>

#include "matrix/records.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

constexpr size_t kChunkBytes = size_t{256} << 10;

struct Chunk {
  std::string text;
  /// Set on the batch's last chunk.
  std::shared_ptr<const Batch> finished;
};

size_t estimated_size(const Record& record, size_t samples) {
  return 64 + record.ref.size() + record.alt.size() + record.text.info.size() +
         record.text.samples.size() + 2 * samples * record.genotypes.ploidy;
}

}  // namespace

void write_vcf(const RecordSource& source, Sink& sink, Workers& workers, bool with_header) {
  const size_t samples = source.header.samples.size();
  // A file may have ended without a newline, and have had records joined to it since.
  bool needs_newline = false;
  const auto write = [&](std::string_view text) {
    if (needs_newline) sink.write("\n");
    sink.write(text);
    needs_newline = !text.ends_with('\n');
  };
  if (with_header) write(with_vcf_text(source.header).full_text());

  const auto take_chunk = [&](const Chunk& chunk) {
    if (chunk.finished) chunk.finished->check_text_hash();
    write(chunk.text);
  };
  // Handing a job to another thread takes as long as rendering a small chunk.
  const size_t chunk_bytes = workers.is_parallel() ? 8 * kChunkBytes : kChunkBytes;
  OrderedJobs<Chunk> jobs(workers, take_chunk, 4);
  source.play([&](Batch taken) {
    const auto batch = std::make_shared<Batch>(std::move(taken));
    const size_t count = batch->records.size();
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
      size_t bytes = 0;
      while (end < count && bytes < chunk_bytes)
        bytes += estimated_size(batch->records[end++], samples);
      jobs.submit([batch, begin, end, bytes, samples] {
        Chunk chunk{{}, end == batch->records.size() ? batch : nullptr};
        std::string& text = chunk.text;
        text.reserve(bytes + 4096);
        for (Record& record : std::span(batch->records).subspan(begin, end - begin)) {
          if (!text.empty() && !text.ends_with('\n')) text.push_back('\n');
          const size_t start = text.size();
          append_vcf_line(text, record, samples);
          if (batch->text_hash != 0) {
            record.text_hash = checksum(std::string_view(text).substr(start));
          }
        }
        return chunk;
      });
    }
  });
  jobs.finish();
}

}  // namespace h1fmt::io
