// BGZF, inflated with libdeflate. htslib's reader is not used, because on a pipe
// it cannot be relied on to report a stream that was cut short.
#include <libdeflate.h>

#include <algorithm>

#include "h1fmt/error.hpp"
#include "streams/decoders.hpp"

namespace h1fmt::io {
namespace {

constexpr size_t kHeaderSize = 18, kFooterSize = 8, kLongestText = 65536;

uint32_t little_endian(std::string_view bytes) {
  uint32_t value = 0;
  for (size_t i = bytes.size(); i-- > 0;) value = value << 8 | static_cast<uint8_t>(bytes[i]);
  return value;
}
size_t block_size(std::string_view block) { return little_endian(block.substr(16, 2)) + 1; }

class BgzfStream : public ByteStream {
 public:
  BgzfStream(std::shared_ptr<ByteStream> from, std::string name)
      : from_(std::move(from)), name_(std::move(name)) {}

  bool defers_work() const override { return true; }

 private:
  struct Batch {
    std::string blocks;
    uint64_t offset = 0;
    size_t text_size = 0;
  };

  [[noreturn]] void fail(uint64_t offset, const char* cause) const {
    invalid(name_ + ": offset " + std::to_string(offset) + ": " + cause);
  }

  /// Whole blocks, of at most `room` bytes of text; `room` takes at least one block.
  Batch read_batch(size_t room) {
    Batch batch{.offset = offset_};
    while (!has_ended_ && batch.text_size + kLongestText <= room && batch.blocks.size() < room) {
      const std::string_view header = from_->peek(kHeaderSize);
      if (!is_bgzf(header)) {
        end(header);
        break;
      }
      const size_t size = block_size(header), start = batch.blocks.size();
      if (size < kHeaderSize + kFooterSize) fail(offset_, "a BGZF block is damaged");
      batch.blocks.resize(start + size);
      if (from_->read(&batch.blocks[start], size) != size) {
        fail(offset_, "the BGZF stream is truncated inside a block");
      }
      last_text_size_ = little_endian(std::string_view(batch.blocks).substr(start + size - 4));
      if (last_text_size_ > kLongestText) fail(offset_, "a BGZF block is damaged");
      batch.text_size += last_text_size_;
      offset_ += size;
    }
    return batch;
  }

  void end(std::string_view following) {
    has_ended_ = true;
    // `cat` may have joined a plain gzip file to this one.
    if (following.size() == kHeaderSize && following.starts_with("\x1f\x8b")) {
      rest_ = inflate_gzip(from_, name_);
    } else if (!following.empty()) {
      fail(offset_, "the BGZF stream is truncated or damaged");
    } else if (last_text_size_ != 0) {
      fail(offset_, "the BGZF stream is truncated: its end-of-file block is missing");
    }
  }

  void inflate(const Batch& batch, char* out) const {
    thread_local const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)>
        inflater(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    if (!inflater) throw std::bad_alloc();
    for (size_t at = 0; at < batch.blocks.size();) {
      std::string_view block = std::string_view(batch.blocks).substr(at);
      block = block.substr(0, block_size(block));
      const size_t size = little_endian(block.substr(block.size() - 4));
      // A block's stated size is under no checksum, and a wrong one could swallow the next block.
      size_t used = 0;
      if (libdeflate_gzip_decompress_ex(inflater.get(), block.data(), block.size(), out, size,
                                        &used, nullptr) != LIBDEFLATE_SUCCESS ||
          used != block.size()) {
        fail(batch.offset + at, "a BGZF block is damaged");
      }
      out += size;
      at += block.size();
    }
  }

  DeferredBytes defer_some(size_t size) override {
    while (held_used_ == held_.size() && !has_ended_) {
      Batch batch = read_batch(size);
      const size_t text_size = batch.text_size;
      if (text_size > 0) {
        return {text_size, [this, batch = std::move(batch)](char* out) { inflate(batch, out); }};
      }
      inflate(batch, held_.data());  // Empty blocks are checked too.
    }
    return {};
  }

  size_t read_some(char* buffer, size_t size) override {
    const DeferredBytes next = defer_some(std::max(size, kLongestText));
    if (next.size > size) {
      held_.resize(next.size);
      held_used_ = 0;
      next.fill(held_.data());
    } else if (next.size > 0) {
      next.fill(buffer);
      return next.size;
    }
    if (held_used_ == held_.size()) return rest_ ? rest_->read(buffer, size) : 0;
    size = held_.copy(buffer, size, held_used_);
    held_used_ += size;
    return size;
  }

  std::shared_ptr<ByteStream> from_, rest_;
  std::string name_;
  bool has_ended_ = false;
  uint64_t offset_ = 0;
  size_t last_text_size_ = 0;
  /// A block that was larger than the read which needed it.
  std::string held_;
  size_t held_used_ = 0;
};

}  // namespace

bool is_bgzf(std::string_view start) {
  using namespace std::string_view_literals;
  return start.size() >= kHeaderSize && start.starts_with("\x1f\x8b\x08\x04") &&
         start.substr(10, 6) == "\6\0BC\2\0"sv;
}

std::shared_ptr<ByteStream> inflate_bgzf(std::shared_ptr<ByteStream> from, std::string name) {
  return std::make_shared<BgzfStream>(std::move(from), std::move(name));
}

}  // namespace h1fmt::io
