// The one exception type that the library throws.
#pragma once

#include <cstdint>
#include <exception>
#include <optional>
#include <string>

#pragma GCC visibility push(default)
namespace h1fmt {

/// The values are the exit statuses of the `h1` command.
enum class ErrorKind {
  kCorrupt = 1,      ///< The input is invalid or damaged.
  kUsage = 2,        ///< The caller asked for something that makes no sense.
  kUnsupported = 3,  ///< The input may be fine, but is too new or over a limit.
  kIo = 4,           ///< Reading or writing failed.
  kCancelled = 130,  ///< The caller asked for the work to stop.
};

class Error : public std::exception {
 public:
  Error(ErrorKind kind, std::string cause, std::string rule = {});

  /// The place, the cause and the rule in one line.
  const char* what() const noexcept override { return message_.c_str(); }
  ErrorKind kind() const { return kind_; }
  const std::string& cause() const { return cause_; }
  /// The name of the specification's rule that the file breaks, or empty.
  const std::string& rule() const { return rule_; }
  /// The type of the section at fault, or empty.
  const std::string& section() const { return section_; }
  std::optional<uint64_t> offset() const { return offset_; }

  /// Records where in a file the fault lies, unless that is known already.
  void locate(uint64_t offset, const std::string& section = {});
  /// Records which file is at fault, unless that is known already.
  void name_file(const std::string& file);

 private:
  void compose();

  ErrorKind kind_;
  std::string cause_, rule_, section_, file_, message_;
  std::optional<uint64_t> offset_;
};

[[noreturn]] void corrupt(const char* rule, const std::string& cause);
[[noreturn]] void unsupported(const char* rule, const std::string& cause);
/// Input that is wrong, though no rule of the file format is involved.
[[noreturn]] void invalid(const std::string& cause);
[[noreturn]] void misuse(const std::string& cause);
/// Appends the system's description of `errno`.
[[noreturn]] void io_failure(const std::string& action);

}  // namespace h1fmt
#pragma GCC visibility pop
