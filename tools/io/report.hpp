// What the command tells its user on standard error.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>
#include <string_view>

namespace h1 {

void note(std::string_view message);
void warn(std::string_view message);
/// A user's text for a message: in quotes, cut short, with control characters spelled out.
/// An object and not a function, or a std::string argument would select std::quoted.
inline constexpr struct Quoter { std::string operator()(std::string_view text) const; } quoted;

/// A bar that appears only on a terminal, and only once the work has taken a while.
class Progress {
 public:
  /// With a `total` of 0, the bytes done are shown instead.
  Progress(std::string label, uint64_t total);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();
  void update(uint64_t done);

 private:
  std::string label_;
  uint64_t total_;
  bool on_terminal_;
  bool is_shown_ = false;
  std::chrono::steady_clock::time_point due_;
};

}  // namespace h1
