// A request costs as much time as tens of kilobytes, so reads that go forward with small gaps form
// a *run*, whose requests grow. Ranges always have an end: hseek asks for everything from the new
// place onwards, so a server sends far more than is read.
#include "streams/remote.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <deque>
#include <list>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "h1fmt/io/context.hpp"
#include "streams/output.hpp"

namespace h1fmt::io {
namespace {

/// The first request of a run, the end of the file that is read on opening, and the gap that any
/// run reads across.
constexpr uint64_t kWindow = uint64_t{64} << 10;
/// A longer reply is read only as far as it is needed, so asking for too much costs little.
constexpr uint64_t kLongestReadAtOnce = uint64_t{1} << 20;
constexpr uint64_t kLongestGap = uint64_t{8} << 20;
constexpr uint64_t kBytesKept = 2 * kLongestGap;
constexpr size_t kRunsKept = 4;

/// 64 KiB, 256 KiB, 1 MiB, 16 MiB, 256 MiB, and so on.
uint64_t grown(uint64_t request) {
  constexpr uint64_t kLongest = uint64_t{1} << 40;
  return request < kLongestReadAtOnce ? std::min(4 * request, kLongestReadAtOnce)
                                      : 16 * std::min(request, kLongest);
}

std::shared_ptr<Source> download_whole(const Address& address) {
  note(address.url + " cannot be read by ranges, so all of it is downloaded");
  Download download(address);
  Scratch scratch;
  std::string buffer(Download::kPiece, '\0');
  while (const size_t got = download.read(buffer.data(), buffer.size())) {
    scratch.write({buffer.data(), got});
  }
  return scratch.into_source(address.url);
}

/// The pieces of the file that arrived last, and its two ends.
class Pieces {
 public:
  /// The bytes from `offset` to the end of their piece; none if they are not here.
  std::string_view from(uint64_t offset) const {
    const auto after = pieces_.upper_bound(offset);
    if (after == pieces_.begin()) return {};
    const auto& [start, bytes] = *std::prev(after);
    return std::string_view(bytes).substr(std::min<uint64_t>(offset - start, bytes.size()));
  }

  void add(uint64_t offset, const std::string& bytes, bool stays = false) {
    // Pieces do not overlap, so only the parts between those that are here are added.
    for (const uint64_t start = offset, end = start + bytes.size(); offset < end;) {
      const auto next = pieces_.upper_bound(offset);
      const uint64_t stop = next == pieces_.end() ? end : std::min(end, next->first);
      if (const size_t known = from(offset).size()) {
        offset += known;
        continue;
      }
      pieces_[offset] = bytes.substr(offset - start, stop - offset);
      if (!stays) {
        by_age_.push_back(offset);
        held_ += stop - offset;
      }
      offset = stop;
    }
  }

  void forget_oldest() {
    for (; held_ > kBytesKept; by_age_.pop_front()) {
      held_ -= pieces_.extract(by_age_.front()).mapped().size();
    }
  }

 private:
  std::map<uint64_t, std::string> pieces_;
  std::deque<uint64_t> by_age_;
  uint64_t held_ = 0;
};

class RangeSource : public Source {
 public:
  RangeSource(const Download& download, uint64_t size, Connection connection)
      : address_(download.address()), size_(size), end_of_ranges_(size) {
    const uint64_t tail = size - kWindow;
    pieces_.add(0, download.head(), true);
    runs_.push_back({.next = download.head().size(), .request = download.head().size()});
    // The connection stands at the directory's end of the file. If it drops, ranges make up for it.
    if (auto bytes = connection.read(kWindow); bytes && bytes->size() == kWindow) {
      pieces_.add(tail, *bytes, true);
      end_of_ranges_ = tail;
    }
    if (address_.is_read_in_parts()) parts_ = std::move(connection);
  }

  std::string name() const override { return address_.url; }
  uint64_t size() const override { return size_; }
  std::string read(uint64_t offset, size_t length) const override {
    const std::scoped_lock lock(mutex_);
    std::string bytes;
    bytes.reserve(length);
    while (bytes.size() < length && !copy_) {
      const uint64_t place = offset + bytes.size();
      const std::string_view here = pieces_.from(place).substr(0, length - bytes.size());
      bytes += here;
      if (here.empty()) fetch(place, length - bytes.size());
    }
    return copy_ ? copy_->read(offset, length) : bytes;
  }

 private:
  struct Run {
    /// What remains of the current request, and how much it asked for beyond a read's own needs.
    uint64_t next = 0, end = 0, request = 0;
    /// The bytes that were wanted less those that were skipped: a run wastes at most half.
    uint64_t credit = 0;
    std::optional<Connection> connection;
  };

  /// Gets at least the byte at `offset`.
  void fetch(uint64_t offset, uint64_t wanted) const {
    constexpr int kTries = 3;
    pieces_.forget_oldest();
    Run& run = run_for(offset);
    run.credit -= std::min(run.credit, offset - run.next);
    const uint64_t stop = std::min(offset + wanted, end_of_ranges_);
    for (int failures = 0; run.next <= offset && !copy_;) {
      if (run.next >= run.end) {
        run.request = run.request == 0 ? kWindow : grown(run.request);
        // The window after a long read holds the small sections that follow it.
        const uint64_t ahead =
            stop - run.next > run.request ? stop + kWindow : run.next + run.request;
        run.end = std::min(ahead, end_of_ranges_);
        run.connection.reset();
      }
      if (!receive(run) && ++failures == kTries) address_.fail("read");
    }
    run.credit += std::min(run.next, stop) - std::min(run.next, offset);
    run.credit = std::min(run.credit, kLongestGap);
  }

  Run& run_for(uint64_t offset) const {
    const auto found = std::ranges::find_if(runs_, [&](const Run& run) {
      return offset >= run.next && offset - run.next <= std::max(run.credit, kWindow);
    });
    if (found == runs_.end()) {
      runs_.push_front({.next = offset});
    } else {
      runs_.splice(runs_.begin(), runs_, found);
    }
    if (runs_.size() > kRunsKept) runs_.pop_back();
    return runs_.front();
  }

  /// Takes the next piece of a run's request. After a failure, the next call asks for the rest.
  bool receive(Run& run) const {
    const uint64_t left = run.end - run.next;
    const bool is_whole =
        !run.connection && left <= kLongestReadAtOnce && !address_.is_read_in_parts();
    const size_t size = is_whole ? left : std::min<uint64_t>(left, Download::kPiece);
    std::optional<std::string> bytes;
    if (address_.is_read_in_parts()) {
      bytes = read_parts(run.next, size);
    } else {
      if (!run.connection) {
        run.connection.emplace(address_, fmt::format("{}-{}", run.next, run.end - 1));
      }
      // S3 does not tell the status, so one byte too many is what shows that a range was ignored.
      if (run.connection->is_open()) bytes = run.connection->read(size + is_whole);
    }
    const int cause = bytes ? ECONNABORTED : errno;
    const bool has_worked = bytes && bytes->size() == size;
    if (!has_worked || size == left) run.connection.reset();
    if (bytes && bytes->size() > size) {
      copy_ = download_whole(address_);
      if (copy_->size() == size_) return true;
      copy_ = nullptr;
      throw Error(ErrorKind::kIo, "cannot read " + address_.url + ": its size has changed");
    }
    errno = cause;
    if (!has_worked) return false;
    pieces_.add(run.next, *bytes);
    run.next += size;
    return true;
  }

  std::optional<std::string> read_parts(uint64_t offset, size_t size) const {
    if (!parts_ || !parts_->is_open()) parts_.emplace(address_);
    if (!parts_->is_open() || !parts_->seek_before_end(size_ - offset)) return std::nullopt;
    return parts_->read(size);
  }

  Address address_;
  uint64_t size_, end_of_ranges_;
  mutable Pieces pieces_;
  /// The latest first.
  mutable std::list<Run> runs_;
  /// The one connection, where htslib makes the ranges itself.
  mutable std::optional<Connection> parts_;
  /// All of the file, once the server has ignored a range.
  mutable std::shared_ptr<Source> copy_;
  mutable std::mutex mutex_;
};

class HeldSource : public Source {
 public:
  HeldSource(std::string name, std::string bytes)
      : name_(std::move(name)), bytes_(std::move(bytes)) {}
  std::string name() const override { return name_; }
  uint64_t size() const override { return bytes_.size(); }
  std::string read(uint64_t offset, size_t length) const override {
    return bytes_.substr(offset, length);
  }

 private:
  std::string name_, bytes_;
};

/// Moves to the last window, and returns the file's size; nothing if the server takes no ranges.
std::optional<uint64_t> seek_last_window(Connection& connection, const Address& address) {
  if (address.is_read_in_parts()) {
    const std::optional<uint64_t> size = connection.seek_before_end(0);
    return size && connection.seek_before_end(kWindow) ? size : std::nullopt;
  }
  const std::optional<uint64_t> offset = connection.seek_before_end(kWindow);
  return offset ? std::optional(*offset + kWindow) : std::nullopt;
}

}  // namespace

std::shared_ptr<Source> open_remote(Download& download) {
  const Address& address = download.address();
  std::optional<Connection> connection = download.take_connection();
  if (download.head().size() < Download::kHead) {
    return std::make_shared<HeldSource>(address.url, download.head());
  }
  if (const std::optional<uint64_t> size = seek_last_window(*connection, address)) {
    return std::make_shared<RangeSource>(download, *size, std::move(*connection));
  }
  connection.reset();
  return download_whole(address);
}

}  // namespace h1fmt::io
