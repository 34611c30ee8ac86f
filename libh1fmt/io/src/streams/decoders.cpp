// gzip, zstd and UTF-16, each as a step that turns some input into some output.
#include "streams/decoders.hpp"

#include <iconv.h>
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <bit>
#include <cerrno>

#include "h1fmt/error.hpp"
#include "h1fmt/io/context.hpp"

namespace h1fmt::io {
namespace {

class Filter : public ByteStream {
 public:
  Filter(std::shared_ptr<ByteStream> from, std::string name, const char* kind)
      : from_(std::move(from)), name_(std::move(name)), kind_(kind) {}
  Filter(const Filter&) = delete;
  Filter& operator=(const Filter&) = delete;

 protected:
  struct Step {
    size_t consumed, produced;
    bool is_whole;  ///< Whether the stream could end here.
  };
  virtual Step step(std::string_view in, char* out, size_t room) = 0;

  const std::string& name() const { return name_; }

  [[noreturn]] void fail(const std::string& cause) const {
    invalid(name_ + ": near offset " + std::to_string(offset_) + ": the " + kind_ + " stream is " +
            cause);
  }

 private:
  static constexpr size_t kBuffer = size_t{128} << 10;

  size_t read_some(char* buffer, size_t size) override {
    while (out_used_ == out_size_) {
      const Step done = step(std::string_view(in_).substr(in_used_), out_.data(), out_.size());
      in_used_ += done.consumed;
      offset_ += done.consumed;
      out_size_ = done.produced;
      out_used_ = 0;
      if (done.consumed > 0 || done.produced > 0) {
        is_whole_ = done.is_whole;
      } else if (!refill()) {
        if (!is_whole_ || !in_.empty()) fail("truncated");
        return 0;
      }
    }
    size = out_.copy(buffer, std::min(size, out_size_ - out_used_), out_used_);
    out_used_ += size;
    return size;
  }

  bool refill() {
    in_.erase(0, std::exchange(in_used_, 0));
    const size_t have = in_.size();
    in_.resize(have + kBuffer);
    in_.resize(have + from_->read(&in_[have], kBuffer));
    return in_.size() > have;
  }

  std::shared_ptr<ByteStream> from_;
  std::string name_, kind_;
  std::string in_, out_ = std::string(kBuffer, '\0');
  size_t in_used_ = 0, out_size_ = 0, out_used_ = 0;
  uint64_t offset_ = 0;
  bool is_whole_ = true;
};

class GzipFilter : public Filter {
 public:
  GzipFilter(std::shared_ptr<ByteStream> from, std::string name)
      : Filter(std::move(from), std::move(name), "gzip") {
    constexpr int kGzipWindow = 15 + 16;
    if (inflateInit2(&stream_, kGzipWindow) != Z_OK) throw std::bad_alloc();
  }
  ~GzipFilter() override { inflateEnd(&stream_); }

 private:
  Step step(std::string_view in, char* out, size_t room) override {
    // Tapes and some copying tools pad a file with zeros, which gzip ignores too.
    if (stream_.total_in == 0 && in.starts_with('\0')) return {1, 0, true};
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(in.data()));
    stream_.avail_in = in.size();
    stream_.next_out = reinterpret_cast<Bytef*>(out);
    stream_.avail_out = room;
    const int status = inflate(&stream_, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) fail("damaged");
    if (status == Z_STREAM_END) inflateReset(&stream_);
    return {in.size() - stream_.avail_in, room - stream_.avail_out, status == Z_STREAM_END};
  }

  z_stream stream_{};
};

class ZstdFilter : public Filter {
 public:
  ZstdFilter(std::shared_ptr<ByteStream> from, std::string name)
      : Filter(std::move(from), std::move(name), "zstd"), context_(ZSTD_createDCtx()) {
    if (!context_) throw std::bad_alloc();
    // As large a window as `zstd --long=31` asks for, or as the limit on memory allows.
    const uint64_t memory = current_context().limits.memory;
    if (memory > 0) window_log_ = std::clamp(static_cast<int>(std::bit_width(memory)) - 1, 10, 31);
    ZSTD_DCtx_setParameter(context_, ZSTD_d_windowLogMax, window_log_);
  }
  ~ZstdFilter() override { ZSTD_freeDCtx(context_); }

 private:
  Step step(std::string_view in, char* out, size_t room) override {
    ZSTD_inBuffer source{in.data(), in.size(), 0};
    ZSTD_outBuffer target{out, room, 0};
    const size_t status = ZSTD_decompressStream(context_, &target, &source);
    if (ZSTD_getErrorCode(status) == ZSTD_error_frameParameter_windowTooLarge) {
      unsupported("limit", name() + ": the zstd stream needs a window of over 2^" +
                               std::to_string(window_log_) + " bytes of memory");
    }
    if (ZSTD_isError(status)) fail(std::string("damaged: ") + ZSTD_getErrorName(status));
    return {source.pos, target.pos, status == 0};
  }

  ZSTD_DCtx* context_;
  int window_log_ = 31;
};

class Utf16Filter : public Filter {
 public:
  Utf16Filter(std::shared_ptr<ByteStream> from, std::string name, bool big_endian)
      : Filter(std::move(from), std::move(name), "UTF-16"),
        converter_(iconv_open("UTF-8", big_endian ? "UTF-16BE" : "UTF-16LE")) {
    if (reinterpret_cast<intptr_t>(converter_) == -1) io_failure("cannot convert UTF-16");
  }
  ~Utf16Filter() override { iconv_close(converter_); }

 private:
  Step step(std::string_view in, char* out, size_t room) override {
    char* source = const_cast<char*>(in.data());
    size_t in_left = in.size(), out_left = room;
    if (iconv(converter_, &source, &in_left, &out, &out_left) == SIZE_MAX && errno == EILSEQ) {
      fail("damaged");
    }
    return {in.size() - in_left, room - out_left, true};
  }

  iconv_t converter_;
};

}  // namespace

std::shared_ptr<ByteStream> inflate_gzip(std::shared_ptr<ByteStream> from, std::string name) {
  return std::make_shared<GzipFilter>(std::move(from), std::move(name));
}

std::shared_ptr<ByteStream> inflate_zstd(std::shared_ptr<ByteStream> from, std::string name) {
  return std::make_shared<ZstdFilter>(std::move(from), std::move(name));
}

std::shared_ptr<ByteStream> decode_utf16(std::shared_ptr<ByteStream> from, std::string name,
                                         bool big_endian) {
  char mark[2];
  if (from->peek(2) == (big_endian ? "\xfe\xff" : "\xff\xfe")) from->read(mark, 2);
  return std::make_shared<Utf16Filter>(std::move(from), std::move(name), big_endian);
}

}  // namespace h1fmt::io
