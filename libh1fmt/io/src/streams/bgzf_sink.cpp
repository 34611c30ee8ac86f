#include "streams/bgzf_sink.hpp"

#include <htslib/bgzf.h>

#include "h1fmt/error.hpp"

namespace h1fmt::io {
namespace {

constexpr size_t kBatch = size_t{16} * BGZF_BLOCK_SIZE;

/// Empty text gives the end-of-file block. BGZF handles would write that even after an error,
/// and make a cut-off pipe look whole, so blocks are compressed one by one instead.
std::string compress_blocks(std::string_view text) {
  std::string out;
  do {
    const std::string_view block = text.substr(0, BGZF_BLOCK_SIZE);
    text.remove_prefix(block.size());
    const size_t start = out.size();
    size_t size = BGZF_MAX_BLOCK_SIZE;
    out.resize(start + size);
    if (bgzf_compress(&out[start], &size, block.data(), block.size(), -1) != 0) {
      io_failure("cannot compress");
    }
    out.resize(start + size);
  } while (!text.empty());
  return out;
}

}  // namespace

BgzfSink::BgzfSink(Output& output, Workers& workers)
    : output_(output),
      jobs_(
          workers, [&](const std::string& bytes) { output.write(bytes); }, 2) {}

void BgzfSink::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view part = bytes.substr(0, kBatch - pending_.size());
    pending_.append(part);
    bytes.remove_prefix(part.size());
    if (pending_.size() == kBatch) submit();
  }
}

void BgzfSink::submit() {
  jobs_.submit([text = std::exchange(pending_, {})] { return compress_blocks(text); });
}

void BgzfSink::finish() {
  if (!pending_.empty()) submit();
  jobs_.finish();
  output_.write(compress_blocks(""));
  output_.flush();
}

}  // namespace h1fmt::io
