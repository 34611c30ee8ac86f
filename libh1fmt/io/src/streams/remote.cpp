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
#include "streams/per_process.hpp"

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
  note(address.name + " cannot be read by ranges, so all of it is downloaded");
  Download download(address);
  Scratch scratch;
  std::string buffer(Download::kPiece, '\0');
  while (const size_t got = download.read(buffer.data(), buffer.size())) {
    scratch.write({buffer.data(), got});
  }
  return scratch.into_source(address.name);
}

/// Pieces of the file, in the order of their arrival.
class Pieces {
 public:
  /// The bytes from `offset` to the end of their piece; none if they are not here.
  std::string_view from(uint64_t offset) const {
    const auto after = pieces_.upper_bound(offset);
    if (after == pieces_.begin()) return {};
    const auto& [start, bytes] = *std::prev(after);
    return std::string_view(bytes).substr(std::min<uint64_t>(offset - start, bytes.size()));
  }

  void add(uint64_t offset, const std::string& bytes) {
    // Pieces do not overlap, so only the parts between those that are here are added.
    for (const uint64_t start = offset, end = start + bytes.size(); offset < end;) {
      const auto next = pieces_.upper_bound(offset);
      const uint64_t stop = next == pieces_.end() ? end : std::min(end, next->first);
      if (const size_t known = from(offset).size()) {
        offset += known;
        continue;
      }
      pieces_[offset] = bytes.substr(offset - start, stop - offset);
      by_age_.push_back(offset);
      held_ += stop - offset;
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

/// Reads `size` bytes that start `distance` before the end, where htslib makes the ranges itself.
std::optional<std::string> read_parts(Connection& connection, uint64_t distance, size_t size) {
  return connection.seek_before_end(distance) ? connection.read(size) : std::nullopt;
}

class RangeSource : public Source {
 public:
  /// `tail` is the last window, or empty.
  RangeSource(const Download& download, uint64_t size, const std::string& tail, Connection first)
      : address_(download.address()), size_(size), end_of_ranges_(size - tail.size()) {
    ends_.add(0, download.head());
    ends_.add(end_of_ranges_, tail);
    State& state = state_.get();
    state.runs.push_back({.next = download.head().size(), .request = download.head().size()});
    if (address_.is_read_in_parts()) state.parts = std::move(first);
  }

  std::string name() const override { return address_.name; }
  uint64_t size() const override { return size_; }
  std::string read(uint64_t offset, size_t length) const override {
    State& state = state_.get();
    const std::scoped_lock lock(state.mutex);
    std::string bytes;
    bytes.reserve(length);
    while (bytes.size() < length && !state.copy) {
      const uint64_t place = offset + bytes.size();
      std::string_view here = ends_.from(place);
      if (here.empty()) here = state.pieces.from(place);
      bytes += here.substr(0, length - bytes.size());
      if (here.empty()) fetch(state, place, length - bytes.size());
    }
    return state.copy ? state.copy->read(offset, length) : bytes;
  }

 private:
  struct Run {
    /// What remains of the current request, and how much it asked for beyond a read's own needs.
    uint64_t next = 0, end = 0, request = 0;
    /// The bytes that were wanted less those that were skipped: a run wastes at most half.
    uint64_t credit = 0;
    std::optional<Connection> connection;
  };

  /// All that reading changes. A forked child starts afresh.
  struct State {
    std::mutex mutex;
    Pieces pieces;
    /// The latest first.
    std::list<Run> runs;
    /// The one connection, where htslib makes the ranges itself.
    std::optional<Connection> parts;
    /// All of the file, once the server has ignored a range.
    std::shared_ptr<Source> copy;
  };

  /// Gets at least the byte at `offset`.
  void fetch(State& state, uint64_t offset, uint64_t wanted) const {
    constexpr int kTries = 3;
    state.pieces.forget_oldest();
    Run& run = run_for(state.runs, offset);
    run.credit -= std::min(run.credit, offset - run.next);
    const uint64_t stop = std::min(offset + wanted, end_of_ranges_);
    for (int failures = 0; run.next <= offset && !state.copy;) {
      if (run.next >= run.end) {
        run.request = run.request == 0 ? kWindow : grown(run.request);
        // The window after a long read holds the small sections that follow it.
        const uint64_t ahead =
            stop - run.next > run.request ? stop + kWindow : run.next + run.request;
        run.end = std::min(ahead, end_of_ranges_);
        run.connection.reset();
      }
      if (!receive(state, run, failures + 1 == kTries)) ++failures;
    }
    run.credit += std::min(run.next, stop) - std::min(run.next, offset);
    run.credit = std::min(run.credit, kLongestGap);
  }

  static Run& run_for(std::list<Run>& runs, uint64_t offset) {
    const auto found = std::ranges::find_if(runs, [&](const Run& run) {
      return offset >= run.next && offset - run.next <= std::max(run.credit, kWindow);
    });
    if (found == runs.end()) {
      runs.push_front({.next = offset});
    } else {
      runs.splice(runs.begin(), runs, found);
    }
    if (runs.size() > kRunsKept) runs.pop_back();
    return runs.front();
  }

  /// Takes the next piece of a run's request. After a failure, the next call asks for the rest.
  bool receive(State& state, Run& run, bool is_last_try) const {
    const uint64_t left = run.end - run.next;
    const bool is_whole =
        !run.connection && left <= kLongestReadAtOnce && !address_.is_read_in_parts();
    const size_t size = is_whole ? left : std::min<uint64_t>(left, Download::kPiece);
    std::optional<Connection>& connection =
        address_.is_read_in_parts() ? state.parts : run.connection;
    if (!connection || !connection->is_open()) {
      connection.emplace(address_, fmt::format("{}-{}", run.next, run.end - 1));
    }
    // One byte too many is what shows that a range was ignored.
    const std::optional<std::string> bytes = address_.is_read_in_parts()
                                                 ? read_parts(*connection, size_ - run.next, size)
                                                 : connection->read(size + is_whole);
    if (!bytes || bytes->size() < size) {
      if (bytes) errno = ECONNABORTED;
      const Connection failed = *std::exchange(connection, std::nullopt);
      if (is_last_try || failed.is_refused()) failed.fail("read");
      return false;
    }
    if (size == left) run.connection.reset();
    if (bytes->size() > size) {
      std::shared_ptr<Source> copy = download_whole(address_);
      if (copy->size() != size_) {
        throw Error(ErrorKind::kIo, "cannot read " + address_.name + ": its size has changed");
      }
      state.copy = std::move(copy);
      return true;
    }
    state.pieces.add(run.next, *bytes);
    run.next += size;
    return true;
  }

  Address address_;
  uint64_t size_, end_of_ranges_;
  Pieces ends_;
  mutable PerProcess<State> state_;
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

}  // namespace

std::shared_ptr<Source> open_remote(Download& download) {
  const Address& address = download.address();
  Connection connection = download.take_connection();
  if (download.head().size() < Download::kHead) {
    return std::make_shared<HeldSource>(address.name, download.head());
  }
  if (const std::optional<uint64_t> size = connection.size()) {
    if (!address.is_read_in_parts()) {
      connection = Connection(address, fmt::format("{}-{}", *size - kWindow, *size - 1));
    }
    // The directory is at the end. If this reply drops, later ranges make up for it.
    std::string tail = (address.is_read_in_parts() ? read_parts(connection, kWindow, kWindow)
                                                   : connection.read(kWindow + 1))
                           .value_or("");
    if (tail.size() < kWindow) tail.clear();
    if (tail.size() <= kWindow && !connection.is_refused()) {
      return std::make_shared<RangeSource>(download, *size, tail, std::move(connection));
    }
  }
  connection.close();
  return download_whole(address);
}

}  // namespace h1fmt::io
