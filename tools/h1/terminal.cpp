#include "h1/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "h1/signals.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

constexpr const char* kClearLine = "\r\033[K";

void say(h1fmt::io::Severity severity, std::string_view message) {
  const char* start = isatty(STDERR_FILENO) ? kClearLine : "";
  const char* kind = severity == h1fmt::io::Severity::kNote ? "note" : "warning";
  std::fputs(fmt::format("{}h1: {}: {}\n", start, kind, message).c_str(), stderr);
}

/// Appears only once the work has taken a while.
class ProgressBar {
 public:
  void operator()(const h1fmt::io::ProgressReport& report) {
    static bool is_shown = false;
    static steady_clock::time_point due = steady_clock::now() + milliseconds(500);
    if (report.has_ended && std::exchange(is_shown, false)) std::fputs(kClearLine, stderr);
    if (report.has_ended || steady_clock::now() < due) return;
    due = steady_clock::now() + milliseconds(100);
    is_shown = true;
    std::fputs(fmt::format("{}{} {}", kClearLine, report.label, state(report)).c_str(), stderr);
  }

 private:
  static std::string state(const h1fmt::io::ProgressReport& report) {
    constexpr size_t kWidth = 30;
    if (report.total == 0) return fmt::format("{} MB", report.done / 1000000);
    const uint64_t percent = std::min<uint64_t>(100, report.done * 100 / report.total);
    return fmt::format("[{:<{}}] {:3}%", std::string(percent * kWidth / 100, '#'), kWidth, percent);
  }
};

}  // namespace

h1fmt::io::Context terminal_context() {
  h1fmt::io::Context context{.on_message = say, .on_unfinished_file = track_unfinished_file};
  if (const char* limits = std::getenv("H1_LIMITS"); limits) {
    context.limits = h1fmt::io::parse_limits(limits);
  }
  if (const char* seconds = std::getenv("H1_TIMEOUT"); seconds && *seconds) {
    char* end = nullptr;
    context.network_timeout_seconds = std::strtod(seconds, &end);
    if (*end != 0 || !(context.network_timeout_seconds >= 0))
      h1fmt::misuse("H1_TIMEOUT is not a number of seconds");
  }
  if (const char* folder = std::getenv("TMPDIR"); folder && *folder) {
    context.temporary_folder = folder;
  }
  if (isatty(STDERR_FILENO)) context.on_progress = ProgressBar();
  return context;
}

void print(std::string_view text) {
  h1fmt::io::Output output("-");
  output.write(text);
  output.commit();
}

}  // namespace h1
