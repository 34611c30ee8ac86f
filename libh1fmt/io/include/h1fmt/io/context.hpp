// What a program lends the library: limits, a place for temporary files, and its ears.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "h1fmt/error.hpp"
#include "h1fmt/limits.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

enum class Severity { kNote, kWarning };

/// How far a long task has come. The label lives until the callback returns.
struct ProgressReport {
  std::string_view label;
  /// `total` is 0 where it is not known; `done` then counts bytes.
  uint64_t done = 0, total = 0;
  bool has_ended = false;
};

/// Any callback may be empty. `on_message` may be called from a worker, though from one thread at
/// a time; the others are called on the thread that called the library.
struct Context {
  Limits limits;
  std::string temporary_folder = "/tmp";
  std::function<void(Severity, std::string_view message)> on_message;
  /// Must not throw.
  std::function<void(const ProgressReport&)> on_progress;
  /// Asked between pieces of work. On `true` the call throws kCancelled, and leaves no output.
  std::function<bool()> is_cancelled;
  /// Tells of an unfinished output just before it exists, and once it is gone, so that a signal
  /// handler can remove it. The pointer is the same both times, and valid in between.
  std::function<void(const char* path, bool exists)> on_unfinished_file;
  /// How long a server may stay silent, or answer that it is busy; 0 is for ever.
  double network_timeout_seconds = 60;
};

/// From a text such as `haplotypes=200000000,nodes=1000`. The others keep their defaults.
Limits parse_limits(std::string_view settings);

/// What calls get that are given no context: that of the innermost scope on this thread, or else
/// one with the defaults.
const Context& current_context();

/// Makes a context, which must outlive it, the current one of this thread.
class ContextScope {
 public:
  explicit ContextScope(const Context& context);
  ContextScope(const ContextScope&) = delete;
  ContextScope& operator=(const ContextScope&) = delete;
  ~ContextScope();

 private:
  const Context* outer_;
};

/// Each passes a message to the current context.
void note(std::string_view message);
void warn(std::string_view message);

/// A user's text for a message: in quotes, cut short, with control characters spelled out.
/// An object and not a function, or a std::string argument would select std::quoted.
inline constexpr struct Quoter { std::string operator()(std::string_view text) const; } quoted;

/// A path as messages show it. A URL loses its password, query and fragment, which may be secret.
std::string display_name(std::string_view path);

/// Reports one task to the current context, which must outlive it.
class Progress {
 public:
  Progress(std::string label, uint64_t total);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  /// Throws if the task has been cancelled.
  void update(uint64_t done);

 private:
  const Context& context_;
  std::string label_;
  uint64_t total_;
};

}  // namespace h1fmt::io
#pragma GCC visibility pop
