// Finds the stretches that a picture of paths marks with their sizes.
#include <algorithm>
#include <set>
#include <tuple>

#include "h1/draw/path_rows.hpp"

namespace h1 {
namespace {

/// In columns: a change of depth that is passed over, and how far two ends may differ.
constexpr size_t kNoise = 4;
constexpr size_t kLeastColumns = 15, kMostCandidates = 10, kMostFeatures = 5;
/// A feature is in at least one of so many rows.
constexpr size_t kRarest = 50;

struct Candidate {
  size_t begin, end;
  /// The depth is lower than on both sides, and not higher.
  bool is_dip;
  size_t rows = 0;
};

bool is_near(size_t a, size_t b, size_t tolerance) {
  return a <= b + tolerance && b <= a + tolerance;
}

std::vector<int> smoothed_levels(const PathRow& row, size_t noise) {
  std::vector<int> levels;
  for (size_t begin = 0, end = 0; begin < row.cells.size(); begin = end) {
    while (end < row.cells.size() && row.cells[end].level == row.cells[begin].level) ++end;
    levels.resize(end, end - begin <= noise && begin > 0 ? levels.back() : row.cells[begin].level);
  }
  return levels;
}

/// Runs below a level with higher ones on both sides, and runs at or above a level from 2 on.
std::set<std::tuple<size_t, size_t, bool>> runs_of(const std::vector<int>& levels) {
  std::set<std::tuple<size_t, size_t, bool>> runs;
  for (const int threshold : std::set(levels.begin(), levels.end())) {
    for (size_t begin = 0, end = 0; begin < levels.size() && threshold > 0; begin = end) {
      const bool is_dip = levels[begin] < threshold;
      while (end < levels.size() && (levels[end] < threshold) == is_dip) ++end;
      if (is_dip ? begin > 0 && end < levels.size() : threshold > 1)
        runs.emplace(begin, end, is_dip);
    }
  }
  return runs;
}

}  // namespace

std::vector<PathRows::Feature> find_features(const std::vector<PathRow>& rows, size_t columns) {
  const size_t noise = kNoise * columns / kMostColumns;
  std::vector<Candidate> candidates;
  for (const PathRow& row : rows) {
    for (const auto& run : runs_of(smoothed_levels(row, noise))) {
      const Candidate seen{std::get<0>(run), std::get<1>(run), std::get<2>(run)};
      if ((seen.end - seen.begin) * kMostColumns < kLeastColumns * columns) continue;
      auto same = std::ranges::find_if(candidates, [&](const Candidate& other) {
        return is_near(other.begin, seen.begin, noise) && is_near(other.end, seen.end, noise);
      });
      if (same == candidates.end()) same = candidates.insert(same, seen);
      ++same->rows;
    }
  }
  std::vector<bool> is_passed(columns);
  for (const PathRow& row : rows) {
    for (size_t i = 0; i < columns; ++i) is_passed[i] = is_passed[i] || row.cells[i].level != 0;
  }
  // The gap between two panels is no feature.
  std::erase_if(candidates, [&](const Candidate& one) {
    size_t empty = 0;
    for (size_t i = one.begin; i < one.end; ++i) empty += !is_passed[i];
    return one.rows * kRarest < rows.size() || empty > noise;
  });
  std::ranges::stable_sort(candidates, std::greater(),
                           [](const Candidate& one) { return one.rows * (one.end - one.begin); });
  candidates.resize(std::min(candidates.size(), kMostCandidates));
  // A deletion within a repeat also leaves two lesser repeats, which have no ends of their own.
  std::ranges::stable_sort(candidates, std::greater(), [](const Candidate& one) {
    return std::pair(one.is_dip, one.end - one.begin);
  });
  std::vector<PathRows::Feature> features;
  const auto is_known = [&](size_t column) {
    return std::ranges::any_of(features, [&](const PathRows::Feature& feature) {
      return is_near(feature.begin, column, noise) || is_near(feature.end, column, noise);
    });
  };
  for (const Candidate& one : candidates) {
    if (features.size() == kMostFeatures || (is_known(one.begin) && is_known(one.end))) continue;
    const auto is_much_the_same = [&](const PathRows::Feature& other) {
      const size_t inner_begin = std::max(one.begin, other.begin),
                   inner_end = std::min(one.end, other.end);
      const size_t outer = std::max(one.end, other.end) - std::min(one.begin, other.begin);
      return inner_begin < inner_end && 4 * (inner_end - inner_begin) > 3 * outer;
    };
    if (std::ranges::none_of(features, is_much_the_same))
      features.push_back({one.begin, one.end, 0});
  }
  std::ranges::sort(features, {}, &PathRows::Feature::begin);
  return features;
}

}  // namespace h1
