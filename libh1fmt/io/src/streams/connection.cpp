#include "streams/connection.hpp"

#include <fmt/format.h>
#include <htslib/hfile.h>
#include <htslib/hts.h>

#include <cerrno>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <future>
#include <utility>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io {

Address::Address(std::string location)
    : url(std::move(location)), timeout_seconds(current_context().network_timeout_seconds) {}

bool Address::is_read_in_parts() const {
  // The library that is loaded may be newer than the headers were.
  char* point = nullptr;
  const long major = std::strtol(hts_version(), &point, 10);
  const long minor = *point == '.' ? std::strtol(point + 1, nullptr, 10) : 0;
  return url.starts_with("s3") && std::pair(major, minor) >= std::pair(1L, 23L);
}

void Address::fail(const char* action) const {
  // htslib gives EPIPE for a reply that is shorter than was announced, and at times no cause.
  if (errno == EPIPE || errno == 0) errno = ECONNABORTED;
  if (errno == EDESTADDRREQ) throw Error(ErrorKind::kIo, "cannot find the host of " + url);
  io_failure(fmt::format("cannot {} {}", action, url));
}

/// All that a call touches, since one that stalls outlives its caller.
struct Connection::Handle {
  std::unique_ptr<hFILE, void (*)(hFILE*)> file{nullptr, hclose_abruptly};
  std::string bytes;
  off_t offset = 0;
  int cause = 0;
};

// htslib has no time limit and no way to interrupt it. So a call runs in a thread of its own, and
// one that is given up on is left to end when the server answers or hangs up.
bool Connection::run(std::function<bool(Handle&)> call) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kBetweenChecks(50);
  errno = ECONNABORTED;
  if (!handle_) return false;
  std::packaged_task<bool()> task([handle = handle_, call = std::move(call)] {
    errno = 0;
    const bool has_worked = call(*handle);
    handle->cause = errno;
    return has_worked;
  });
  std::future<bool> result = task.get_future();
  std::thread thread(std::move(task));
  try {
    const Clock::time_point start = Clock::now();
    const auto& is_cancelled = current_context().is_cancelled;
    while (result.wait_for(kBetweenChecks) != std::future_status::ready) {
      if (std::this_thread::get_id() == address_.opener && is_cancelled && is_cancelled()) {
        throw Error(ErrorKind::kCancelled, "cancelled while reading " + address_.url);
      }
      const double waited = std::chrono::duration<double>(Clock::now() - start).count();
      if (address_.timeout_seconds > 0 && waited > address_.timeout_seconds) {
        throw Error(ErrorKind::kIo,
                    fmt::format("cannot read {}: timed out, as the server stalled for {:g} s",
                                address_.url, address_.timeout_seconds));
      }
    }
  } catch (...) {
    thread.detach();
    handle_ = nullptr;
    throw;
  }
  thread.join();
  const bool has_worked = result.get();
  errno = handle_->cause;
  return has_worked;
}

Connection::Connection(Address address, const std::string& range)
    : address_(std::move(address)), handle_(std::make_shared<Handle>()) {
  const bool has_opened = run([url = address_.url, range](Handle& handle) {
    const std::string header = "Range: bytes=" + range;
    // Twice: when S3 names another region, htslib asks again and reads on in these arguments.
    handle.file.reset(range.empty() ? hopen(url.c_str(), "r")
                                    : hopen(url.c_str(), "r:", "httphdr", header.c_str(), nullptr,
                                            "httphdr", header.c_str(), nullptr));
    return handle.file != nullptr;
  });
  if (!has_opened) handle_ = nullptr;
}

std::optional<std::string> Connection::read(size_t size) {
  const bool has_read = run([size](Handle& handle) {
    handle.bytes.resize(size);
    const ssize_t got = hread(handle.file.get(), handle.bytes.data(), size);
    handle.bytes.resize(got < 0 ? 0 : got);
    return got >= 0;
  });
  return has_read ? std::optional(std::move(handle_->bytes)) : std::nullopt;
}

// Always from the end: htslib 1.23 loses count of its place in S3 after a short seek, and other
// kinds of seek rely on that count. What it returns is then wrong too, except at the very end.
std::optional<uint64_t> Connection::seek_before_end(uint64_t distance) {
  const bool has_moved = run([distance](Handle& handle) {
    handle.offset = hseek(handle.file.get(), -static_cast<off_t>(distance), SEEK_END);
    return handle.offset >= 0;
  });
  return has_moved ? std::optional<uint64_t>(handle_->offset) : std::nullopt;
}

}  // namespace h1fmt::io
