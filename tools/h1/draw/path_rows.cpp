#include "h1/draw/path_rows.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <utility>

#include "h1fmt/bubbles.hpp"
#include "h1fmt/dual.hpp"

namespace h1 {

using namespace h1fmt;

namespace {

/// A haplotype's bases in one column.
struct Tally {
  float forward = 0, backward = 0;
  /// With each node of a path counted once.
  float on_reference = 0, elsewhere = 0;
};

class Columns {
 public:
  Columns(const PathLayout& layout, size_t count)
      : layout_(layout),
        count_(count),
        width_(layout.length / static_cast<double>(count)),
        whole_(count) {
    for (uint32_t node = 0; node < layout.lengths.size(); ++node) {
      if (layout.is_placed[node]) add(whole_, node, false, true);
    }
  }

  void add(std::vector<Tally>& tallies, uint32_t node, bool is_backward, bool is_new) const {
    double begin = layout_.begins[node];
    const double end = begin + layout_.lengths[node];
    for (auto column = static_cast<size_t>(begin / width_); begin < end && column < count_;
         ++column) {
      const double stop = std::min(end, static_cast<double>(column + 1) * width_);
      const auto bases = static_cast<float>(stop - std::exchange(begin, stop));
      Tally& tally = tallies[column];
      (is_backward ? tally.backward : tally.forward) += bases;
      if (is_new) (layout_.on_reference[node] ? tally.on_reference : tally.elsewhere) += bases;
    }
  }

  /// How often the haplotype passes; 0 if it has too little of the column.
  double depth(const Tally& tally, size_t column) const {
    // Other haplotypes' alleles take up room, so even one that passes may have well under half.
    constexpr double kLeastShare = 0.3;
    const double all = whole_[column].forward, covered = tally.on_reference + tally.elsewhere;
    if (covered <= kLeastShare * all) return 0;
    return std::round((tally.forward + tally.backward) / std::min(covered, all));
  }

  PathRow::Cell cell(const Tally& tally, size_t column) const {
    const double passes = depth(tally, column);
    if (passes == 0) return {};
    const auto level =
        1 + std::ranges::count_if(kLevelDepths, [&](int most) { return most < passes; });
    const bool is_inverted = 2 * passes * tally.backward > tally.forward + tally.backward;
    // Where a column is wide, nearly all would differ somewhere: a base in a thousand must.
    const double lacked = whole_[column].on_reference - tally.on_reference;
    const bool differs = tally.elsewhere + std::max(lacked, 0.0) > std::max(0.5, width_ / 1000);
    return {static_cast<int8_t>(is_inverted ? -level : level),
            differs && tally.on_reference > tally.elsewhere};
  }

 private:
  const PathLayout& layout_;
  size_t count_;
  double width_;
  std::vector<Tally> whole_;
};

/// The order in which Prim's algorithm takes the rows, which keeps each cluster together.
void put_like_together(std::vector<PathRow>& rows) {
  // A step in depth weighs as much as eight small differences.
  constexpr int kLevelWeight = 8, kMiddle = 128;
  constexpr size_t kAtOnce = 64;
  std::vector<std::array<uint8_t, kMostColumns>> codes(rows.size());
  for (size_t i = 0; i < rows.size(); ++i) {
    std::ranges::transform(rows[i].cells, codes[i].begin(), [](PathRow::Cell cell) {
      return static_cast<uint8_t>(kMiddle + kLevelWeight * cell.level + cell.differs);
    });
  }
  std::vector<std::pair<int, size_t>> waiting;
  for (size_t i = 0; i < rows.size(); ++i)
    waiting.emplace_back(rows[i].is_reference ? 0 : INT32_MAX, i);
  std::vector<PathRow> ordered;
  while (!waiting.empty()) {
    std::iter_swap(std::ranges::min_element(waiting), waiting.end() - 1);
    const size_t taken = waiting.back().second;
    waiting.pop_back();
    ordered.push_back(std::move(rows[taken]));
    const uint8_t* const own = codes[taken].data();
    for (auto& [nearest, row] : waiting) {
      const uint8_t* const other = codes[row].data();
      int distance = 0;
      for (size_t first = 0; first < kMostColumns && distance < nearest; first += kAtOnce) {
        for (size_t i = 0; i < kAtOnce; ++i)
          distance += std::abs(own[first + i] - other[first + i]);
      }
      nearest = std::min(nearest, distance);
    }
  }
  rows = std::move(ordered);
}

bool is_numbered(const PathInfo& info) {
  return info.is_walk || std::ranges::count(info.name, '#') > 1;
}

std::string haplotype_of(const PathInfo& info, bool is_escaped) {
  const PathName name(info);
  const std::string sample = is_escaped ? unescape_name(name.sample) : name.sample;
  return is_numbered(info) ? sample + '#' + name.haplotype : sample;
}

}  // namespace

PathRows::PathRows(const PathLayout& layout, const PathChoice& paths)
    : columns(static_cast<size_t>(std::clamp<double>(layout.length, 1, kMostColumns))) {
  constexpr size_t kMostRows = 10000;
  const Columns grid(layout, columns);
  std::map<std::string, size_t> numbers;
  std::vector<std::vector<Tally>> tallies;
  std::vector<size_t> last_visitors(layout.lengths.size());
  std::vector<PathInfo> infos;
  std::vector<size_t> first_paths;
  size_t next = 0;
  paths.source([&](const PathInfo& info, std::span<const Step> steps) {
    const size_t path = next++;
    infos.push_back(info);
    if (!paths.is_reference[path] && !paths.is_drawn[path]) return;
    const auto [entry, is_new] =
        numbers.try_emplace(haplotype_of(info, paths.escaped_names), rows.size());
    if (is_new) {
      if (rows.size() > kMostRows)
        misuse("the drawing would have over 10,000 rows; shrink it with -s");
      rows.push_back({entry->first, paths.is_reference[path]});
      tallies.emplace_back(columns);
      first_paths.push_back(path);
    }
    const bool is_turned = !paths.is_reference[path] && layout.runs_backwards(steps);
    rows[entry->second].is_turned &= is_turned;
    for (const Step step : steps) {
      grid.add(tallies[entry->second], node_of(step), layout.goes_left(step) != is_turned,
               std::exchange(last_visitors[node_of(step)], next) != next);
    }
  });

  // A haplotype is numbered as in every other command, whatever its paths call it.
  const auto names = haplotype_names(infos, paths.is_reference, paths.escaped_names);
  for (size_t row = 0; row < rows.size(); ++row) {
    const size_t path = first_paths[row];
    if (!paths.is_reference[path] && is_numbered(infos[path])) rows[row].name = names[path];
  }

  // The bases of one pass through each column, as the mean of the haplotypes that pass.
  std::vector<double> bases(columns), passing(columns);
  for (size_t row = 0; row < rows.size(); ++row) {
    for (size_t column = 0; column < columns; ++column) {
      const Tally& tally = tallies[row][column];
      rows[row].cells.push_back(grid.cell(tally, column));
      if (rows[row].cells.back().level == 0) continue;
      bases[column] += tally.forward + tally.backward;
      passing[column] += grid.depth(tally, column);
    }
  }
  put_like_together(rows);
  features = find_features(rows, columns);
  for (Feature& feature : features) {
    for (size_t column = feature.begin; column < feature.end; ++column) {
      if (passing[column] > 0) feature.bases += bases[column] / passing[column];
    }
  }
}

}  // namespace h1
