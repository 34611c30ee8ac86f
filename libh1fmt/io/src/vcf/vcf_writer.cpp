// Prints records a batch at a time, so that a block's text is never held whole.
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "matrix/records.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

/// Buffers that have been written, kept because new memory costs more to touch than to fill.
class Buffers {
 public:
  std::string take() {
    const std::lock_guard lock(mutex_);
    if (spare_.empty()) return {};
    std::string buffer = std::move(spare_.back());
    spare_.pop_back();
    return buffer;
  }
  void give_back(std::string buffer) {
    buffer.clear();
    const std::lock_guard lock(mutex_);
    spare_.push_back(std::move(buffer));
  }

 private:
  std::mutex mutex_;
  std::vector<std::string> spare_;
};

std::string print(Batch& batch, size_t samples, Buffers& buffers) {
  std::string text = buffers.take();
  for (Record& record : batch.records) {
    if (!text.empty() && !text.ends_with('\n')) text.push_back('\n');
    const size_t start = text.size();
    append_vcf_line(text, record, samples);
    if (batch.check) record.text_hash = checksum(std::string_view(text).substr(start));
  }
  batch.check_text_hash();
  return text;
}

}  // namespace

void write_vcf(const RecordSource& source, Sink& sink, Workers& workers, bool with_header) {
  const size_t samples = source.header.samples.size();
  Buffers buffers;
  // A file may have ended without a newline, and have had records joined to it since.
  bool needs_newline = false;
  const auto write = [&](std::string text) {
    if (text.empty()) return;
    if (needs_newline) sink.write("\n");
    sink.write(text);
    needs_newline = !text.ends_with('\n');
    buffers.give_back(std::move(text));
  };
  if (with_header) write(with_vcf_text(source.header).full_text());

  const auto write_all = [&](std::vector<std::string> texts) {
    for (std::string& text : texts) write(std::move(text));
  };
  OrderedJobs<std::vector<std::string>> jobs(workers, write_all, 2);
  for_each_task(source, workers, [&](BatchTask task) {
    if (!workers.is_parallel()) {
      return task([&](Batch&& batch) { write(print(batch, samples, buffers)); });
    }
    jobs.submit([&buffers, samples, held = std::move(task)] {
      std::vector<std::string> texts;
      held([&](Batch&& batch) { texts.push_back(print(batch, samples, buffers)); });
      return texts;
    });
  });
  jobs.finish();
}

}  // namespace h1fmt::io
