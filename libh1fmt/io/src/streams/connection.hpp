// One reply from a server, through htslib, with a limit on how long it may stall or be busy.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <thread>

#include "streams/reply.hpp"

namespace h1fmt::io {

/// A file on a server, and how long to wait for it.
struct Address {
  /// Takes the timeout from the current context.
  explicit Address(std::string location);

  /// From 1.23 on, htslib's S3 reader asks for parts of its own size and ignores a Range header.
  bool is_read_in_parts() const;

  std::string url;
  /// The URL without its secrets, for messages.
  std::string name;
  double timeout_seconds;
  /// The only thread that may ask the context whether to stop.
  std::thread::id opener = std::this_thread::get_id();
};

/// A call is repeated while the server is busy. One that fails sets `errno`; one that stalls, stays
/// busy or is cancelled throws.
class Connection {
 public:
  /// Asks for `range`, as HTTP writes it, or for all of the file.
  explicit Connection(Address address, const std::string& range = {});

  bool is_open() const;
  void close() { handle_ = nullptr; }
  /// Whether the server has answered with an error, which asking again would not change.
  bool is_refused() const;
  /// Throws the error of the latest call.
  [[noreturn]] void fail(const char* action) const;

  /// Less than `size` only at the end.
  std::optional<std::string> read(size_t size);
  /// That of the whole file, if the server states it. It may move to the end.
  std::optional<uint64_t> size();
  /// Goes to `distance` bytes before the end, and returns that offset.
  std::optional<uint64_t> seek_before_end(uint64_t distance);

 private:
  using Clock = std::chrono::steady_clock;
  struct Handle;

  bool run(const std::function<bool(Handle&)>& call);
  bool run_once(const std::function<bool(Handle&)>& call);
  void throw_if_cancelled() const;

  Address address_;
  std::shared_ptr<Handle> handle_;
  Reply reply_;
};

}  // namespace h1fmt::io
