// One reply from a server, through htslib, with a limit on how long it may stall.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>

struct hFILE;

namespace h1fmt::io {

/// A file on a server, and how long to wait for it.
struct Address {
  /// Takes the timeout from the current context.
  explicit Address(std::string location);

  /// From 1.23 on, htslib's S3 reader asks for parts of its own size and ignores a Range header.
  bool is_read_in_parts() const;
  /// Throws the error that `errno` tells of.
  [[noreturn]] void fail(const char* action) const;

  std::string url;
  double timeout_seconds;
  /// The only thread that may ask the context whether to stop.
  std::thread::id opener = std::this_thread::get_id();
};

/// A call that fails sets `errno`; one that stalls or is cancelled throws, and closes this.
class Connection {
 public:
  /// Asks for `range`, as HTTP writes it, or for all of the file.
  explicit Connection(Address address, const std::string& range = {});

  bool is_open() const { return handle_ != nullptr; }
  /// Less than `size` only at the end.
  std::optional<std::string> read(size_t size);
  /// Goes to `distance` bytes before the end, and returns that offset. Over HTTP this is a new
  /// request, which fails unless the server stated a length and takes ranges.
  std::optional<uint64_t> seek_before_end(uint64_t distance);

 private:
  struct Handle;
  bool run(std::function<bool(Handle&)> call);

  Address address_;
  std::shared_ptr<Handle> handle_;
};

}  // namespace h1fmt::io
