#include "streams/connection.hpp"

#include <fmt/format.h>
#include <htslib/hfile.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <future>
#include <random>
#include <tuple>
#include <utility>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io {
namespace {

using Seconds = std::chrono::duration<double>;

constexpr Seconds kBetweenChecks(0.05);

/// htslib holds a lock while it loads its plugins, which a child forked just then would never get.
void load_plugins(const Address& address) {
  constexpr pid_t kLoaded = -1;
  static std::atomic<pid_t> loader = 0;
  if (pid_t seen = 0; loader.compare_exchange_strong(seen, ::getpid())) {
    std::ignore = hisremote(address.url.c_str());
    loader = kLoaded;
  } else if (seen != kLoaded && seen != ::getpid()) {
    throw Error(ErrorKind::kIo, "cannot open " + address.name +
                                    ": this process was forked while its parent was opening "
                                    "its first URL; fork before or after that");
  }
}

int errno_of(long status) {
  if (status == 404 || status == 410) return ENOENT;
  if (status == 401 || status == 407) return EPERM;
  return status == 403 ? EACCES : EINVAL;
}

/// The status, for a message, of a reply that says to come back later. It is empty for any other.
struct Busy {
  std::string status;
  bool is_certain = true;
};

/// Where S3 fails to open, htslib tells only an `errno`, and some of those have other causes too.
Busy busy_from_errno(int cause) {
  if (cause == EBUSY) return {"503"};
  if (cause == ETIMEDOUT) return {"408 or 504, or a timeout"};
  if (cause == EIO) return {"500 or 502, or a failure of TLS", false};
  return {cause == EINVAL ? "429, or a bad request" : "", false};
}

}  // namespace

Address::Address(std::string location)
    : url(std::move(location)),
      name(display_name(url)),
      timeout_seconds(current_context().network_timeout_seconds) {}

bool Address::is_read_in_parts() const { return url.starts_with("s3") && htslib_version() >= 123; }

/// All that a call touches, since one that stalls outlives its caller.
struct Connection::Handle {
  std::unique_ptr<hFILE, void (*)(hFILE*)> file{nullptr, hclose_abruptly};
  Reply reply;
  std::string bytes;
  /// Where the next read starts, as hseek takes it, and what hseek last returned.
  off_t place = 0, offset = 0;
  int whence = SEEK_SET, cause = 0;
  /// The most that may still be read.
  uint64_t left = UINT64_MAX;
};

bool Connection::is_refused() const {
  return reply_.status >= 400 ||
         (handle_ && (handle_->cause == EACCES || handle_->cause == ENOENT) && !is_open());
}

void Connection::fail(const char* action) const {
  // htslib gives EPIPE for a reply that is shorter than was announced, and at times no cause.
  if (errno == EPIPE || errno == 0) errno = ECONNABORTED;
  if (errno == EDESTADDRREQ) {
    throw Error(ErrorKind::kIo, "cannot find the host of " + address_.name);
  }
  const std::string status = reply_.status >= 400 ? fmt::format(" (HTTP {})", reply_.status) : "";
  io_failure(fmt::format("cannot {} {}{}", action, address_.name, status));
}

void Connection::throw_if_cancelled() const {
  const auto& is_cancelled = current_context().is_cancelled;
  if (std::this_thread::get_id() == address_.opener && is_cancelled && is_cancelled()) {
    throw Error(ErrorKind::kCancelled, "cancelled while reading " + address_.name);
  }
}

bool Connection::run(const std::function<bool(Handle&)>& call) {
  constexpr Seconds kFirstWait(0.25), kLongestWait(8);
  constexpr int kTriesIfUncertain = 4;
  const Seconds limit(address_.timeout_seconds > 0 ? address_.timeout_seconds : HUGE_VAL);
  const Clock::time_point start = Clock::now();
  Seconds backoff = kFirstWait;
  for (int tries = 1; !run_once(call); ++tries, backoff = std::min(2 * backoff, kLongestWait)) {
    const long status = reply_.status;
    Busy busy;
    if (status == 408 || status == 429 || status >= 500) busy = {std::to_string(status)};
    if (status == 0 && !is_open() && address_.url.starts_with("s3")) busy = busy_from_errno(errno);
    if (busy.status.empty()) return false;

    const Clock::time_point now = Clock::now();
    const Seconds spent = now - start, asked(reply_.retry_after);
    const auto give_up = [&](const std::string& reason) {
      throw Error(ErrorKind::kIo,
                  fmt::format("cannot read {} (HTTP {}): {}", address_.name, busy.status, reason));
    };
    if (spent >= limit || (!busy.is_certain && tries >= kTriesIfUncertain)) {
      give_up(fmt::format("gave up after {} tries in {:.1f} s", tries, spent.count()));
    }
    if (spent + asked > limit) {
      give_up(fmt::format("the server asks for a wait of {} s, which would pass the {:g} s allowed",
                          reply_.retry_after, limit.count()));
    }
    // At random, or jobs that were turned away together would come back together.
    std::random_device random;
    const double stretch = std::uniform_real_distribution(1.0, 1.5)(random);
    const Seconds wait = std::max(asked, std::min(stretch * backoff, limit - spent));
    for (; Clock::now() - now < wait; std::this_thread::sleep_for(kBetweenChecks)) {
      throw_if_cancelled();
    }
  }
  return true;
}

// htslib has no time limit and no way to interrupt it. So a call runs in a thread of its own, and
// one that is given up on is left to end when the server answers or hangs up.
bool Connection::run_once(const std::function<bool(Handle&)>& call) {
  errno = ECONNABORTED;
  if (!handle_) return false;
  std::packaged_task<bool()> task([handle = handle_, call] {
    errno = 0;
    const bool has_worked = call(*handle);
    handle->cause = errno;
    return has_worked;
  });
  std::future<bool> result = task.get_future();
  std::thread thread(std::move(task));
  try {
    const Clock::time_point start = Clock::now();
    while (result.wait_for(kBetweenChecks) != std::future_status::ready) {
      throw_if_cancelled();
      const double waited = Seconds(Clock::now() - start).count();
      if (address_.timeout_seconds > 0 && waited > address_.timeout_seconds) {
        throw Error(ErrorKind::kIo,
                    fmt::format("cannot read {}: timed out, as the server stalled for {:g} s",
                                address_.name, address_.timeout_seconds));
      }
    }
  } catch (...) {
    thread.detach();
    handle_ = nullptr;
    throw;
  }
  thread.join();
  const bool has_worked = result.get();
  reply_ = handle_->reply;
  errno = reply_.status >= 400 ? errno_of(reply_.status) : handle_->cause;
  return has_worked;
}

Connection::Connection(Address address, const std::string& range)
    : address_(std::move(address)), handle_(std::make_shared<Handle>()) {
  load_plugins(address_);
  run([url = address_.url, range](Handle& handle) {
    const std::string header = "Range: bytes=" + range;
    // Repeated: each time S3 names another region, htslib asks again and reads on in the options.
    const auto open = [&](auto... options) {
      handle.file.reset(hopen(url.c_str(), "r:", options..., options..., options...));
    };
    handle.reply = {};
    if (url.starts_with("ftp")) {
      open(nullptr);
    } else {
      // An error has to open too, or its headers would be gone.
      open("httphdr", range.empty() ? nullptr : header.c_str(), "fail_on_error", 0,
           "http_response_ptr", &handle.reply.status, nullptr);
      if (handle.file) inspect_reply(handle.file.get(), handle.reply);
    }
    if (handle.reply.status >= 400) handle.file.reset();
    // If S3 ignores ranges, htslib 1.23 takes the whole file for each part, and never ends.
    if (handle.reply.status == 200) handle.left = handle.reply.length;
    return handle.file != nullptr;
  });
}

bool Connection::is_open() const { return handle_ && handle_->file; }

std::optional<std::string> Connection::read(size_t size) {
  const auto call = [size, is_in_parts = address_.is_read_in_parts()](Handle& handle) {
    hFILE* const file = handle.file.get();
    handle.bytes.resize(is_in_parts ? std::min<uint64_t>(size, handle.left) : size);
    const ssize_t got = hread(file, handle.bytes.data(), handle.bytes.size());
    handle.bytes.resize(got < 0 ? 0 : got);
    handle.place += std::ssize(handle.bytes);
    handle.left -= handle.bytes.size();
    if (is_in_parts) handle.reply = {};
    if (is_in_parts && got < 0) {
      // A part has failed. Only a seek to the start surely drops the error's text, which htslib
      // would serve as data. These seeks make no request.
      const int cause = errno;
      inspect_reply(file, handle.reply);
      if (hseek(file, -hseek(file, 0, SEEK_END), SEEK_END) != 0 ||
          hseek(file, handle.place, handle.whence) < 0) {
        handle.reply = {};
      }
      errno = cause;
    }
    return got >= 0;
  };
  return is_open() && run(call) ? std::optional(std::move(handle_->bytes)) : std::nullopt;
}

// The seek is the last resort: over HTTP it is a request, whose status htslib does not tell.
std::optional<uint64_t> Connection::size() {
  if (reply_.length >= 0 && !address_.is_read_in_parts()) return reply_.length;
  return seek_before_end(0);
}

// Always from the end: htslib 1.23 loses count of its place in S3 after a short seek, and other
// kinds of seek rely on that count. What it returns is then wrong too, except at the very end.
std::optional<uint64_t> Connection::seek_before_end(uint64_t distance) {
  const bool has_moved = is_open() && run_once([distance](Handle& handle) {
                           handle.place = -static_cast<off_t>(distance);
                           handle.whence = SEEK_END;
                           handle.offset = hseek(handle.file.get(), handle.place, handle.whence);
                           return handle.offset >= 0;
                         });
  return has_moved ? std::optional<uint64_t>(handle_->offset) : std::nullopt;
}

}  // namespace h1fmt::io
