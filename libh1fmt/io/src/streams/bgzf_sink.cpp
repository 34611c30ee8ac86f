// The blocks are those of the SAM specification, section 4.1. htslib's writer is not used: it ends
// a file even after an error, which makes a cut-off pipe look whole.
#include "streams/bgzf_sink.hpp"

#include <libdeflate.h>

#include <array>
#include <cstdint>
#include <memory>
#include <new>
#include <utility>

#include "h1fmt/error.hpp"

namespace h1fmt::io {
namespace {

using namespace std::string_view_literals;

/// Up to the block's size.
constexpr std::string_view kBlockStart = "\x1f\x8b\x08\x04\0\0\0\0\0\xff\6\0BC\2\0"sv;
constexpr size_t kMostBlockBytes = 65536, kFraming = kBlockStart.size() + 2 + 8, kStoredHeader = 5;
/// As in htslib: so many bytes fit a block even if they do not compress.
constexpr size_t kBlockBytes = 0xff00;
constexpr size_t kBatchBytes = 16 * kBlockBytes;
constexpr int kDefaultLevel = 6;
/// libdeflate's levels go to 12. These are the ones that htslib takes for gzip's.
constexpr std::array<int, 10> kDeflateLevels = {0, 1, 2, 3, 5, 6, 7, 8, 10, 12};

void put_little_endian(std::string& out, size_t value, int bytes) {
  for (int i = 0; i < bytes; ++i) out.push_back(static_cast<char>(value >> (8 * i)));
}

/// Empty if it does not fit a block. Valid until the thread's next call.
std::string_view deflate_block(std::string_view bytes, int level) {
  using Compressor = std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)>;
  thread_local Compressor compressor(nullptr, libdeflate_free_compressor);
  thread_local int its_level = 0;
  thread_local std::string buffer(kMostBlockBytes - kFraming, '\0');
  if (!compressor || its_level != level) {
    compressor.reset(libdeflate_alloc_compressor(kDeflateLevels.at(level)));
    if (!compressor) throw std::bad_alloc();
    its_level = level;
  }
  return {buffer.data(), libdeflate_deflate_compress(compressor.get(), bytes.data(), bytes.size(),
                                                     buffer.data(), buffer.size())};
}

void append_block(std::string& out, std::string_view bytes, int level) {
  // Readers know the end-of-file block by its exact bytes.
  const std::string_view packed = bytes.empty() ? "\3\0"sv
                                  : level > 0   ? deflate_block(bytes, level)
                                                : "";
  out += kBlockStart;
  put_little_endian(
      out, kFraming + (packed.empty() ? kStoredHeader + bytes.size() : packed.size()) - 1, 2);
  if (packed.empty()) {
    // One stored block, the last of its stream (RFC 1951, section 3.2.4).
    put_little_endian(out, 1, 1);
    put_little_endian(out, bytes.size(), 2);
    put_little_endian(out, ~bytes.size(), 2);
  }
  out += packed.empty() ? bytes : packed;
  put_little_endian(out, libdeflate_crc32(0, bytes.data(), bytes.size()), 4);
  put_little_endian(out, bytes.size(), 4);
}

}  // namespace

void append_bgzf_blocks(std::string& out, std::string_view bytes, int level) {
  if (level == 0 && out.empty())
    out.reserve(bytes.size() + (bytes.size() / kBlockBytes + 1) * (kFraming + kStoredHeader));
  do {
    const std::string_view block = bytes.substr(0, kBlockBytes);
    append_block(out, block, level);
    bytes.remove_prefix(block.size());
  } while (!bytes.empty());
}

BgzfSink::BgzfSink(Sink& output, Workers& workers, std::optional<int> level)
    : level_(level.value_or(kDefaultLevel)),
      jobs_(
          workers, [&](const std::string& bytes) { output.write(bytes); }, 2) {
  if (level_ < 0 || level_ > 9) misuse("the compression level must be from 0 to 9");
}

void BgzfSink::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const std::string_view part = bytes.substr(0, kBatchBytes - pending_.size());
    pending_.reserve(kBatchBytes);
    pending_.append(part);
    bytes.remove_prefix(part.size());
    if (pending_.size() == kBatchBytes) submit();
  }
}

void BgzfSink::submit() {
  jobs_.submit([bytes = std::exchange(pending_, {}), level = level_] {
    std::string blocks;
    append_bgzf_blocks(blocks, bytes, level);
    return blocks;
  });
}

void BgzfSink::flush() {
  if (!pending_.empty()) submit();
  jobs_.finish();
}

void BgzfSink::finish() {
  flush();
  submit();
  jobs_.finish();
}

}  // namespace h1fmt::io
