// hseek is not used to move about a file. It asks for everything from the new place onwards, so
// the server sends far more than is read, and after one failure the handle never seeks again.
#include "streams/remote.hpp"

#include <fmt/format.h>
#include <htslib/hfile.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <deque>
#include <mutex>
#include <optional>

#include "h1fmt/container.hpp"
#include "h1fmt/io/context.hpp"
#include "streams/output.hpp"

namespace h1fmt::io {
namespace {

using Connection = std::unique_ptr<hFILE, void (*)(hFILE*)>;

[[noreturn]] void transfer_failure(const std::string& action, const std::string& url) {
  // htslib gives EPIPE for a reply that is shorter than was announced, and at times no cause.
  if (errno == EPIPE || errno == 0) errno = ECONNABORTED;
  if (errno == EDESTADDRREQ) {
    throw Error(ErrorKind::kIo, "cannot find the host of " + url);
  }
  io_failure("cannot " + action + " " + url);
}

Connection request_all(const std::string& url) {
  errno = 0;
  Connection connection(hopen(url.c_str(), "r"), hclose_abruptly);
  if (!connection) transfer_failure("open", url);
  return connection;
}

/// Nothing unless the server states a length and takes ranges. Seeking to the very end would be
/// an empty range, which servers refuse.
std::optional<uint64_t> size_for_ranges(const std::string& url) {
  const off_t last_byte = hseek(request_all(url).get(), -1, SEEK_END);
  return last_byte < 0 ? std::nullopt : std::optional<uint64_t>(last_byte + 1);
}

/// The reply to a request for `range`, as HTTP writes it. The status cannot be had from S3, so
/// callers judge by the length: reading stops one byte after those `expected`.
std::optional<std::string> request_range(const std::string& url, const std::string& range,
                                         size_t expected) {
  const std::string header = "Range: bytes=" + range;
  errno = 0;
  // Twice: when S3 names another region, htslib asks again and reads on in these arguments.
  const Connection connection(hopen(url.c_str(), "r:", "httphdr", header.c_str(), nullptr,
                                    "httphdr", header.c_str(), nullptr),
                              hclose_abruptly);
  if (!connection) return std::nullopt;
  std::string bytes(expected + 1, '\0');
  const ssize_t got = hread(connection.get(), bytes.data(), bytes.size());
  if (got < 0) return std::nullopt;
  bytes.resize(got);
  return bytes;
}

/// Nothing if the server sends more than was asked for.
std::optional<std::string> fetch(const std::string& url, uint64_t offset, size_t length) {
  constexpr int kTries = 3;
  const std::string range = fmt::format("{}-{}", offset, offset + length - 1);
  for (int tries = 0; tries < kTries; ++tries) {
    std::optional<std::string> bytes = request_range(url, range, length);
    if (!bytes) continue;
    if (bytes->size() == length) return bytes;
    if (bytes->size() > length) return std::nullopt;
    errno = ECONNABORTED;
  }
  transfer_failure("read", url);
}

class Download : public ByteStream {
 public:
  explicit Download(const std::string& url) : url_(url), connection_(request_all(url)) {}

 private:
  size_t read_some(char* buffer, size_t size) override {
    if (!connection_) return 0;
    errno = 0;
    const ssize_t got = hread(connection_.get(), buffer, size);
    if (got < 0) transfer_failure("read", url_);
    if (done_ == 0) marks_its_end_ = marks_its_end({buffer, static_cast<size_t>(got)});
    done_ += got;
    if (got > 0) return got;
    if (!marks_its_end_) confirm_end();
    connection_.reset();
    return 0;
  }

  static bool marks_its_end(std::string_view start) {
    return start.starts_with("\x1f\x8b") || start.starts_with("\x28\xb5\x2f\xfd") ||
           looks_like_container(start);
  }

  /// A reply without a length ends when the connection does, be it whole or not.
  void confirm_end() const {
    // This seek succeeds where the server stated a length and ignores ranges.
    if (hseek(connection_.get(), 0, SEEK_END) == static_cast<off_t>(done_)) return;
    if (done_ > 0) {
      const auto from_last_byte = request_range(url_, fmt::format("{}-", done_ - 1), 1);
      if (from_last_byte && from_last_byte->size() == 1) return;
    }
    throw Error(ErrorKind::kIo,
                fmt::format("cannot read {}: the reply ended after {} bytes, and the server "
                            "does not confirm that this is all; download the file first",
                            url_, done_));
  }

  std::string url_;
  Connection connection_;
  uint64_t done_ = 0;
  bool marks_its_end_ = false;
};

/// Each request is a new connection, so it takes a window that later reads may fall into.
class RangeSource : public Source {
 public:
  static constexpr size_t kLeastWindow = size_t{32} << 10, kLargestWindow = size_t{8} << 20;

  RangeSource(std::string url, uint64_t size, std::string tail)
      : url_(std::move(url)), size_(size) {
    windows_.push_back({size - tail.size(), std::move(tail)});
  }

  std::string name() const override { return url_; }
  uint64_t size() const override { return size_; }
  std::string read(uint64_t offset, size_t length) const override {
    constexpr size_t kWindowsKept = 8;
    const std::scoped_lock lock(mutex_);
    size_t wanted = kLeastWindow;
    for (const Window& window : windows_) {
      const uint64_t end = window.offset + window.bytes.size();
      if (offset < window.offset || offset > end) continue;
      if (offset + length <= end) return window.bytes.substr(offset - window.offset, length);
      // The reader is going straight on, so look further ahead.
      wanted = std::clamp(2 * window.bytes.size(), wanted, kLargestWindow);
    }
    wanted = std::min<uint64_t>(std::max(wanted, length), size_ - offset);
    std::optional<std::string> bytes = fetch(url_, offset, wanted);
    if (!bytes) {
      throw Error(ErrorKind::kIo, "cannot read " + url_ + ": the server no longer honours ranges");
    }
    if (length > kLargestWindow) return std::move(*bytes);
    if (windows_.size() == kWindowsKept) windows_.pop_front();
    windows_.push_back({offset, std::move(*bytes)});
    return windows_.back().bytes.substr(0, length);
  }

 private:
  struct Window {
    uint64_t offset;
    std::string bytes;
  };

  std::string url_;
  uint64_t size_;
  mutable std::deque<Window> windows_;
  mutable std::mutex mutex_;
};

}  // namespace

std::shared_ptr<ByteStream> open_download(const std::string& url) {
  return std::make_shared<Download>(url);
}

std::shared_ptr<Source> open_remote(const std::string& url) {
  const std::optional<uint64_t> size = size_for_ranges(url);
  if (!size || *size > RangeSource::kLeastWindow) {
    // The directory is at the end. Asking for it also shows whether a range may have an end.
    constexpr size_t kTail = RangeSource::kLeastWindow;
    if (auto tail = size ? fetch(url, *size - kTail, kTail) : std::nullopt) {
      return std::make_shared<RangeSource>(url, *size, std::move(*tail));
    }
    note(url + " cannot be read by ranges, so all of it is downloaded");
  }
  Download download(url);
  Scratch scratch;
  std::string buffer(size_t{1} << 20, '\0');
  while (const size_t got = download.read(buffer.data(), buffer.size())) {
    scratch.write({buffer.data(), got});
  }
  return scratch.into_source(url);
}

}  // namespace h1fmt::io
