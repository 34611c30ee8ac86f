#include "variants/names.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "h1fmt/query.hpp"

namespace h1fmt {
namespace {

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + ('a' - 'A')) : c; }

/// Without what the naming schemes of contigs disagree on.
std::string_view stem(std::string_view name) {
  if (equal_ignoring_case(name.substr(0, 3), "chr")) name.remove_prefix(3);
  return name == "MT" ? "M" : name.substr(0, 64);
}

size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<size_t> costs(b.size() + 1);
  std::iota(costs.begin(), costs.end(), 0);
  for (const char c : a) {
    size_t diagonal = costs[0]++;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t replaced = diagonal + (lower(c) != lower(b[j - 1]));
      diagonal = costs[j];
      costs[j] = std::min({replaced, costs[j] + 1, costs[j - 1] + 1});
    }
  }
  return costs.back();
}

}  // namespace

bool equal_ignoring_case(std::string_view a, std::string_view b) {
  return std::ranges::equal(a, b, {}, lower, lower);
}

std::string upper_case(std::string_view text) {
  std::string upper(text);
  for (char& c : upper) c = c >= 'a' && c <= 'z' ? static_cast<char>(c - ('a' - 'A')) : c;
  return upper;
}

void NearestName::consider(std::string_view candidate) {
  const size_t distance = edit_distance(stem(name_), stem(candidate));
  if (distance >= least_) return;
  least_ = distance;
  best_ = candidate;
}

std::string nearest_name(std::string_view name, std::span<const std::string> candidates) {
  NearestName nearest(name);
  for (const std::string& candidate : candidates) nearest.consider(candidate);
  return nearest.best();
}

}  // namespace h1fmt
