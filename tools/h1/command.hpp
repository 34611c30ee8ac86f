// How a subcommand declares itself. The parser, the help, the man page and the shell completion
// are all made from these declarations.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

namespace h1fmt::io {}

namespace h1 {

namespace io = h1fmt::io;

/// What an option holds that was not given.
inline constexpr double kUnsetNumber = -1e300;
inline constexpr uint64_t kUnsetCount = UINT64_MAX;

/// Takes an option's text each time that it is given; from a flag, "true" or what follows its `=`.
using Setter = std::function<void(const std::string&)>;

struct Option {
  /// `-r,--regions`, or a name in capitals for a positional argument.
  std::string names;
  /// What the help calls the value. Empty for a flag or a positional argument.
  std::string value;
  std::string help;
  /// An option that fills a list may be repeated; a positional one takes all that are left.
  std::variant<bool*, std::string*, std::vector<std::string>*, uint64_t*, double*, Setter> target;
  std::vector<std::string> choices = {};
  bool required = false;
};

class Command {
 public:
  virtual ~Command() = default;
  /// Returns the exit status. Failures are thrown as h1fmt::Error.
  virtual int run() = 0;

  std::string name;
  std::string summary;
  /// One or more command lines.
  std::string example;
  std::vector<Option> options;
  /// The flags on the command line, each as `--long-name` or `--long-name=value`.
  std::vector<std::string> given_flags;
};

std::vector<std::unique_ptr<Command>>& commands();

/// A file adds its subcommand with `const Registered<Mine> mine_command;`.
template <class Subcommand>
struct Registered {
  Registered() { commands().push_back(std::make_unique<Subcommand>()); }
};

inline Option required(Option option) {
  option.required = true;
  return option;
}

inline Option threads_option(uint64_t& threads) {
  return {"--threads", "N", "Threads to use (default: one for each core, at most 4)", &threads};
}

inline unsigned thread_count(uint64_t threads) { return std::min<uint64_t>(threads, UINT32_MAX); }

}  // namespace h1
