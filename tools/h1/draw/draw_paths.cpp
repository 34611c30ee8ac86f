// A row for each haplotype along the graph, to scale, with depth and direction in colour.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "h1/draw/draw.hpp"
#include "h1/draw/path_rows.hpp"

namespace h1 {
namespace {

constexpr double kWidth = 900, kRowHeight = 9, kNameSize = 7, kBracketHeight = 15;
/// More rows than fit at full height get thinner, and only some are named.
constexpr double kMostHeight = 1000 * kRowHeight, kThinHeight = 1500;
constexpr const char *kInk = "#1b1f24", *kRule = "#8a929b", *kTick = "#1b1f24a0";

/// By level, from 1.
constexpr std::array kForward = {"#cdd5dc", "#6cc0d9", "#2f7fc1", "#20418f", "#7b4fb0",
                                 "#b98ad6", "#58b368", "#1e7040", "#10291a"};
constexpr std::array kInverted = {"#f59e4c", "#e8590c", "#c92a2a", "#b3202c", "#9c1a2a",
                                  "#841626", "#6b111f", "#520d18", "#3b0911"};
static_assert(kForward.size() == kLevelDepths.size() + 1 && kInverted.size() == kForward.size());

const char* colour_of(int level) {
  return level > 0 ? kForward.at(level - 1) : kInverted.at(-level - 1);
}

std::string name_of_level(int level) {
  const size_t number = std::abs(level) - 1;
  const int least = number == 0 ? 1 : kLevelDepths.at(number - 1) + 1;
  const std::string depths = number == kLevelDepths.size() ? fmt::format("{} or more", least)
                             : least == kLevelDepths[number]
                                 ? std::to_string(least)
                                 : fmt::format("{}-{}", least, kLevelDepths[number]);
  return level > 0 ? depths : depths + ", inverted";
}

/// The least of 1, 2, 5, 10, 20 and so on that is not below `least`.
double round_step(double least) {
  const double power = std::pow(10, std::floor(std::log10(std::max(least, 1.0))));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= least) return factor * power;
  }
  return 10 * power;
}

/// Cells of one value: `columns` of them in each of `rows` rows.
struct Patch {
  int value;
  size_t column, columns, row, rows = 1;
};

/// The runs of each value but 0, by value. With `joins_rows`, equal runs in neighbouring rows are
/// one.
template <class Value>
std::vector<Patch> patches_of(const std::vector<PathRow>& rows, bool joins_rows, Value value_of) {
  std::vector<Patch> patches;
  std::map<std::tuple<int, size_t, size_t>, size_t> above, here;
  for (size_t row = 0; row < rows.size(); ++row, above = std::exchange(here, {})) {
    const std::vector<PathRow::Cell>& cells = rows[row].cells;
    for (size_t begin = 0, end = 0; begin < cells.size(); begin = end) {
      const int value = value_of(cells[begin]);
      while (end < cells.size() && value_of(cells[end]) == value) ++end;
      if (value == 0) continue;
      const auto same = above.find({value, begin, end});
      if (same != above.end()) {
        ++patches[same->second].rows;
        here.insert(*same);
        continue;
      }
      if (joins_rows) here[{value, begin, end}] = patches.size();
      patches.push_back({value, begin, end - begin, row});
    }
  }
  std::ranges::stable_sort(patches, {}, &Patch::value);
  return patches;
}

class PathPainter {
 public:
  PathPainter(const PathLayout& layout, const PathRows& table)
      : layout_(layout),
        table_(table),
        count_(static_cast<double>(table.rows.size())),
        is_thin_(count_ * kRowHeight > kMostHeight),
        row_height_(is_thin_ ? kThinHeight / count_ : kRowHeight),
        bottom_(count_ * row_height_),
        column_width_(kWidth / static_cast<double>(table.columns)),
        scale_(kWidth / std::max(layout.length, 1.0)) {}

  Drawing paint(const std::string& title) {
    const double top = paint_features();
    drawing_.text({0, top - 30}, title, Anchor::kLeft, 12, "#000000");
    drawing_.text({0, top - 14}, subtitle(), Anchor::kLeft, 9, "#555555");
    paint_cells();
    paint_names();
    paint_axis();
    paint_legend(bottom_ + 44);
    drawing_.point({kWidth, bottom_});
    return std::move(drawing_);
  }

 private:
  double x_of(size_t column) const { return column_width_ * static_cast<double>(column); }
  double y_of(size_t row) const { return row_height_ * static_cast<double>(row); }

  std::string subtitle() const {
    std::string words = grouped(table_.rows.size()) + " haplotypes, with like ones together.";
    if (table_.rows[0].is_reference)
      words += " Positions are on " + shortened(table_.rows[0].name) + '.';
    if (std::ranges::any_of(table_.rows, &PathRow::is_turned))
      words += " One marked (-) is written from right to left.";
    return words;
  }

  void paint_cells() {
    const double space = is_thin_ ? 0 : 1;
    const auto paint = [&](const Patch& patch, double inset, const char* colour) {
      drawing_.rectangle({x_of(patch.column), y_of(patch.row) + inset}, x_of(patch.columns),
                         y_of(patch.rows) - space - 2 * inset, colour);
    };
    const auto levels =
        patches_of(table_.rows, is_thin_, [](PathRow::Cell cell) { return int{cell.level}; });
    if (levels.size() > kMostMarks) {
      h1fmt::misuse(fmt::format("the drawing would have over {} marks; shrink it with -r or -s",
                                grouped(kMostMarks)));
    }
    for (const Patch& patch : levels) {
      paint(patch, 0, colour_of(patch.value));
      levels_.insert(patch.value);
    }
    const auto ticks =
        patches_of(table_.rows, is_thin_, [](PathRow::Cell cell) { return int{cell.differs}; });
    has_room_for_ticks_ = levels.size() + ticks.size() <= kMostMarks;
    if (!has_room_for_ticks_) return;
    for (const Patch& patch : ticks) paint(patch, is_thin_ ? 0 : 2.5, kTick);
  }

  void paint_names() {
    const auto step = static_cast<size_t>(std::ceil(kRowHeight / row_height_));
    for (size_t i = 0; i < table_.rows.size(); i += step) {
      const PathRow& row = table_.rows[i];
      drawing_.text({-4, y_of(i) + row_height_ / 2},
                    shortened(row.name) + (row.is_turned ? " (-)" : ""), Anchor::kRight, kNameSize,
                    row.is_reference ? "#000000" : "#333333");
    }
  }

  /// Each goes over those that it meets, the shortest lowest. Returns where the highest ends.
  double paint_features() {
    std::vector<PathRows::Feature> features = table_.features;
    std::ranges::stable_sort(features, {}, [](const auto& one) { return one.end - one.begin; });
    std::vector<std::tuple<double, double, double>> painted;
    double top = -4;
    for (const PathRows::Feature& feature : features) {
      const std::string size = size_text(std::llround(feature.bases));
      const double left = x_of(feature.begin), right = x_of(feature.end),
                   middle = (left + right) / 2;
      const double reach = std::max(right - left, Drawing::text_width(size, 9)) / 2;
      double y = -7;
      for (const auto& [other_middle, other_reach, other_y] : painted) {
        if (std::abs(middle - other_middle) < reach + other_reach)
          y = std::min(y, other_y - kBracketHeight - 3);
      }
      painted.emplace_back(middle, reach, y);
      drawing_.rectangle({left, y}, right - left, 0.8, kInk);
      for (const double x : {left, right - 0.8}) drawing_.rectangle({x, y}, 0.8, 4, kInk);
      drawing_.text({middle, y - 7}, size, Anchor::kCentre, 9, kInk);
      top = std::min(top, y - kBracketHeight);
    }
    return top;
  }

  void paint_axis() {
    constexpr double kLabelRoom = 62;
    double free = 0;
    for (const PathLayout::Panel& panel : layout_.panels) {
      const double left = panel.begin * scale_;
      drawing_.rectangle({left, bottom_ + 2}, (panel.end - panel.begin) * scale_, 0.6, kRule);
      if (left < free) continue;
      const std::string name = shortened(panel.name);
      drawing_.text({left - 2, bottom_ + 24}, name, Anchor::kLeft, 9);
      free = left + Drawing::text_width(name, 9) + 4;
    }
    free = 0;
    const double step = round_step(kLabelRoom / scale_);
    for (const PathLayout::Milestone& milestone : layout_.milestones) {
      // Positions are counted from 1, and a tick stands in the middle of its base.
      const auto before = static_cast<double>(milestone.position);
      for (auto multiple = static_cast<uint64_t>(before / step) + 1;; ++multiple) {
        const double position = static_cast<double>(multiple) * step;
        if (position > before + layout_.lengths[milestone.node]) break;
        const double x = (layout_.begins[milestone.node] + position - before - 0.5) * scale_;
        if (x < free) continue;
        drawing_.rectangle({x - 0.3, bottom_ + 2}, 0.6, 4, kRule);
        drawing_.text({x, bottom_ + 12}, grouped(static_cast<uint64_t>(position)), Anchor::kCentre,
                      7.5, "#555555");
        free = x + kLabelRoom - 1;
      }
    }
    const double bar = round_step(layout_.length / 25);
    drawing_.rectangle({kWidth - bar * scale_, bottom_ + 43}, bar * scale_, 2, kInk);
    drawing_.text({kWidth - bar * scale_ - 2, bottom_ + 44}, size_text(std::llround(bar)),
                  Anchor::kRight);
  }

  void paint_legend(double y) {
    double x = 0;
    const auto words = [&](const std::string& text) {
      drawing_.text({x - 2, y}, text, Anchor::kLeft);
      x += Drawing::text_width(text, 8.5) + 12;
    };
    const auto entry = [&](const char* colour, const std::string& text) {
      if (x > kWidth - 230) std::tie(x, y) = std::pair(0.0, y + 15);
      drawing_.rectangle({x - 0.5, y - 4.5}, 15, 9, kRule);
      drawing_.rectangle({x, y - 4}, 14, 8, colour);
      x += 19;
      words(text);
    };
    words("Legend: passes");
    entry("#ffffff", "0");
    std::vector<int> levels(levels_.begin(), levels_.end());
    std::ranges::sort(levels, {}, [](int level) { return std::pair(level < 0, std::abs(level)); });
    for (const int level : levels) entry(colour_of(level), name_of_level(level));
    if (!has_room_for_ticks_) return words("Small variants are too many to mark.");
    entry(kForward[0], "small variant");
    drawing_.rectangle({x - Drawing::text_width("small variant", 8.5) - 24.5, y - 1.5}, 1, 3,
                       kTick);
  }

  const PathLayout& layout_;
  const PathRows& table_;
  double count_;
  bool is_thin_;
  /// The scale is in points for each base.
  double row_height_, bottom_, column_width_, scale_;
  Drawing drawing_;
  std::set<int> levels_;
  bool has_room_for_ticks_ = true;
};

}  // namespace

Drawing draw_paths(const h1fmt::Graph& graph, const PathChoice& paths, const std::string& title) {
  const PathLayout layout(graph, paths);
  if (layout.length == 0) h1fmt::invalid("there are no paths to draw");
  return PathPainter(layout, PathRows(layout, paths)).paint(title);
}

}  // namespace h1
