// Comparing names that people type.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace h1fmt {

bool equal_ignoring_case(std::string_view a, std::string_view b);
std::string upper_case(std::string_view text);

/// Keeps the most alike of the candidates that it is shown.
class NearestName {
 public:
  explicit NearestName(std::string_view name) : name_(name) {}
  void consider(std::string_view candidate);
  const std::string& best() const { return best_; }

 private:
  std::string name_, best_;
  size_t least_ = SIZE_MAX;
};

}  // namespace h1fmt
