// The layers between stored bytes and text.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "streams/workers.hpp"

struct hFILE;

namespace h1fmt::io {

/// Bytes that have been claimed from a stream, and that any thread may then produce.
struct DeferredBytes {
  size_t size = 0;
  std::function<void(char* out)> fill;
};

class ByteStream {
 public:
  virtual ~ByteStream() = default;
  /// Less than `size` only at the end.
  size_t read(char* buffer, size_t size);
  /// The next `size` bytes, or all that are left, without consuming them.
  std::string_view peek(size_t size);
  /// Claims up to `size` bytes, which is at least 64 KiB; none only at the end. The stream must
  /// outlive the result.
  DeferredBytes defer(size_t size);
  /// Whether `defer` leaves the work to `fill`, and is better than `read`.
  virtual bool defers_work() const { return false; }

 private:
  /// At least one byte, or 0 at the end.
  virtual size_t read_some(char* buffer, size_t size) = 0;
  /// None if the next bytes can only be read.
  virtual DeferredBytes defer_some(size_t /*size*/) { return {}; }

  std::string ahead_;
  size_t ahead_used_ = 0;
};

class Download;

/// A file, a pipe or a URL, as it is stored.
class StoredBytes : public ByteStream {
 public:
  StoredBytes(const std::string& path, std::string name);
  StoredBytes(const StoredBytes&) = delete;
  StoredBytes& operator=(const StoredBytes&) = delete;
  ~StoredBytes() override;

  uint64_t done() const { return done_; }
  /// 0 unless it is a regular file.
  uint64_t size() const { return size_; }
  /// Null unless it is a URL.
  Download* download() const { return download_.get(); }

 private:
  size_t read_some(char* buffer, size_t size) override;

  std::string name_;
  hFILE* file_ = nullptr;
  std::shared_ptr<Download> download_;
  std::atomic<uint64_t> done_ = 0;
  uint64_t size_ = 0;
};

bool is_url(std::string_view path);

// Each takes the stream below it, and the file's name for messages.
std::shared_ptr<ByteStream> inflate_gzip(std::shared_ptr<ByteStream> from, std::string name);
std::shared_ptr<ByteStream> inflate_bgzf(std::shared_ptr<ByteStream> from, std::string name);
std::shared_ptr<ByteStream> inflate_zstd(std::shared_ptr<ByteStream> from, std::string name);
/// The byte order mark, if there is one, is dropped.
std::shared_ptr<ByteStream> decode_utf16(std::shared_ptr<ByteStream> from, std::string name,
                                         bool big_endian);
/// Whether the bytes start with the header of a BGZF block.
bool is_bgzf(std::string_view start);

}  // namespace h1fmt::io
