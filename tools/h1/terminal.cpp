#include "h1/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <map>

#include "h1/signals.hpp"
#include "h1fmt/io/output.hpp"
#include "h1fmt/record.hpp"

namespace h1 {
namespace {

using h1fmt::Limits;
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

/// From a text such as `haplotypes=200000000,nodes=1000`.
Limits parse_limits(std::string_view settings) {
  static const std::map<std::string_view, uint64_t Limits::*> kNames = {
      {"section_bytes", &Limits::section_bytes},
      {"table_values", &Limits::table_values},
      {"haplotypes", &Limits::haplotypes},
      {"block_rows", &Limits::block_rows},
      {"nodes", &Limits::nodes},
      {"path_steps", &Limits::path_steps}};
  Limits limits;
  for (const std::string_view setting : h1fmt::split(settings, ',')) {
    const auto parts = h1fmt::split(setting, '=');
    const auto limit = kNames.find(parts[0]);
    const char* end = setting.data() + setting.size();
    const std::string about = "H1_LIMITS: " + h1fmt::io::quoted(setting);
    std::from_chars_result read{nullptr, std::errc::invalid_argument};
    if (limit != kNames.end() && parts.size() == 2) {
      read = std::from_chars(parts[1].data(), end, limits.*limit->second);
    }
    if (read.ec == std::errc::result_out_of_range) h1fmt::misuse(about + " is beyond 64 bits");
    if (read.ec != std::errc() || read.ptr != end) {
      h1fmt::misuse(about + " is not NAME=NUMBER with a limit's name");
    }
  }
  return limits;
}

}  // namespace

h1fmt::io::Context terminal_context() {
  h1fmt::io::Context context{.on_message = say, .on_unfinished_file = track_unfinished_file};
  if (const char* limits = std::getenv("H1_LIMITS"); limits && *limits) {
    context.limits = parse_limits(limits);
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
