#include "io/report.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <utility>

namespace h1 {
namespace {

using std::chrono::milliseconds;
using std::chrono::steady_clock;

constexpr const char* kClearLine = "\r\033[K";

void say(const char* kind, std::string_view message) {
  const char* start = isatty(STDERR_FILENO) ? kClearLine : "";
  std::fputs(fmt::format("{}h1: {}: {}\n", start, kind, message).c_str(), stderr);
}

}  // namespace

void note(std::string_view message) { say("note", message); }
void warn(std::string_view message) { say("warning", message); }

std::string Quoter::operator()(std::string_view text) const {
  constexpr size_t kLongest = 80;
  std::string out = "'";
  for (const unsigned char c : text.substr(0, kLongest)) {
    out += c < ' ' || c == 127 ? fmt::format("\\x{:02x}", c) : std::string(1, static_cast<char>(c));
  }
  return out + (text.size() > kLongest ? "...'" : "'");
}

Progress::Progress(std::string label, uint64_t total)
    : label_(std::move(label)),
      total_(total),
      on_terminal_(isatty(STDERR_FILENO) != 0),
      due_(steady_clock::now() + milliseconds(500)) {}

Progress::~Progress() {
  if (is_shown_) std::fputs(kClearLine, stderr);
}

void Progress::update(uint64_t done) {
  if (!on_terminal_ || steady_clock::now() < due_) return;
  due_ = steady_clock::now() + milliseconds(100);
  is_shown_ = true;
  constexpr size_t kWidth = 30;
  const uint64_t percent = total_ == 0 ? 0 : std::min<uint64_t>(100, done * 100 / total_);
  const std::string state =
      total_ == 0 ? fmt::format("{} MB", done / 1000000)
                  : fmt::format("[{:<{}}] {:3}%", std::string(percent * kWidth / 100, '#'), kWidth,
                                percent);
  std::fputs(fmt::format("{}{} {}", kClearLine, label_, state).c_str(), stderr);
}

}  // namespace h1
