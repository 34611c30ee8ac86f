// The backbone in lines, like text, with each allele as an arch over the segments that it concerns.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "h1/draw/draw.hpp"
#include "h1/draw/traffic.hpp"

namespace h1 {
namespace {

using namespace h1fmt;

constexpr uint32_t kPerLine = 8, kSidesPerRow = 6;
constexpr double kMargin = 26, kBoxWidth = 78, kBoxHeight = 28, kGap = 30,
                 kPitch = kBoxWidth + kGap;
constexpr double kRight = 2 * kMargin + kPerLine * kPitch - kGap, kLane = 21, kSideRow = 15;
constexpr const char* kGrey = "#8a929b";

struct Kind {
  const char *name, *colour;
};
constexpr std::array<Kind, 5> kKinds = {{{"substitution", "#0072b2"},
                                         {"insertion", "#009e73"},
                                         {"deletion", "#d55e00"},
                                         {"inversion", "#7a5195"},
                                         {"duplication", "#b8860b"}}};

constexpr const Kind& kInversion = kKinds[3];

const Kind& kind_of(const DualGraph& dual, uint32_t allele) {
  const Detour& detour = dual.map().detours[allele];
  if (is_inversion(dual.cohort(), allele)) return kInversion;
  return kKinds[detour.move == Move::kSkip     ? 2
                : detour.move == Move::kRepeat ? 4
                                               : detour.count == 0];
}

std::string node_text(const Graph& graph, uint32_t node) {
  const std::string_view bases = graph.sequence(node);
  return !bases.empty() && bases.size() <= 8 ? std::string(bases) : size_text(graph.lengths[node]);
}

double pen_width(uint64_t haplotypes, uint64_t all) {
  return 0.6 + 5.4 * std::sqrt(static_cast<double>(haplotypes) /
                               static_cast<double>(std::max<uint64_t>(all, 1)));
}

std::string stroke(uint64_t haplotypes, uint64_t all, const char* colour) {
  return fmt::format("penwidth={:.2f} color=\"{}\" haplotypes={}{}", pen_width(haplotypes, all),
                     colour, haplotypes, haplotypes == 0 && all > 0 ? " style=dashed" : "");
}

std::array<Point, 4> straight(Point from, Point to) { return {from, from, to, to}; }

class BackbonePainter {
 public:
  BackbonePainter(const DualGraph& dual, uint32_t number, const Traffic& traffic, Drawing& drawing)
      : dual_(dual),
        backbone_(dual.map().backbones[number]),
        traffic_(traffic),
        drawing_(drawing),
        lines_((backbone_.segments.size() + kPerLine - 1) / kPerLine),
        small_(backbone_.segments.size()) {
    for (uint32_t allele = 0; allele < dual.map().detours.size(); ++allele) {
      const Detour& detour = dual.map().detours[allele];
      if (detour.move == Move::kNone || detour.backbone != number) continue;
      if (detour.move == Move::kNote || detour.move == Move::kSide) {
        small_[detour.first].push_back(allele);
      } else {
        add_arches(allele, detour);
      }
    }
  }

  int highest_lane() {
    int highest = 0;
    for (std::vector<Arch>& line : lines_) highest = std::max(highest, assign_lanes(line));
    return highest;
  }

  /// Returns where the drawing ends.
  double paint(double top) {
    for (uint32_t line = 0; line < lines_.size(); ++line) {
      const double y = top + assign_lanes(lines_[line]) * kLane + kBoxHeight / 2 + 12;
      for (const Arch& arch : lines_[line]) paint_arch(arch, y);
      const uint32_t end = std::min<size_t>((line + 1) * kPerLine, backbone_.segments.size());
      for (uint32_t segment = line * kPerLine; segment < end; ++segment)
        top = std::max(top, paint_segment(segment, y));
    }
    return top;
  }

 private:
  /// The part of an allele's arch that is over one line.
  struct Arch {
    uint32_t allele;
    const Kind* kind;
    double left, right;
    bool starts, ends;
    std::string label;
    int lane = 0;

    double middle() const { return (left + right) / 2; }
    double label_width() const { return Drawing::text_width(label, 8) + 8; }
    double reach() const { return std::max(right - left, label_width() + 4) / 2; }
  };

  static double left_of(uint32_t segment) { return kMargin + segment % kPerLine * kPitch; }
  std::string name_of(uint32_t segment) const {
    return fmt::format("n{}", backbone_.segments[segment] + 1);
  }

  uint64_t carriers(uint32_t allele) const {
    return dual_.cohort().alleles[allele].carriers.count();
  }

  void add_arches(uint32_t allele, const Detour& detour) {
    const Change& change = dual_.cohort().alleles[allele].change;
    const Kind* kind = &kind_of(dual_, allele);
    std::string label = detour.has_node() && kind != &kInversion
                            ? node_text(dual_.graph(), detour.operand)
                            : size_text(change.end - change.begin);
    if (kind != &kKinds[0]) label = fmt::format("{:.3} {}", kind->name, label);
    if (detour.move == Move::kRepeat && detour.operand > 1)
      label += fmt::format(" x{}", detour.operand + 1);
    if (traffic_.walks > 0) label += fmt::format(" ({})", grouped(carriers(allele)));
    if (detour.count == 0) {
      const uint32_t before = detour.first - (detour.first > 0);
      const double middle = left_of(before) + (detour.first > 0 ? kBoxWidth : -kGap) + kGap / 2;
      return lines_[before / kPerLine].push_back(
          {allele, kind, middle - kGap / 2, middle + kGap / 2, true, true, label});
    }
    // A repeat joins its own segments' ends; the others join the segments on either side.
    const double beyond = detour.move == Move::kRepeat ? 0 : kGap;
    const uint32_t first = detour.first / kPerLine, last = (detour.rejoins() - 1) / kPerLine;
    for (uint32_t line = first; line <= last; ++line) {
      lines_[line].push_back(
          {allele, kind, line == first ? left_of(detour.first) - beyond : kMargin - kGap,
           line == last ? left_of(detour.rejoins() - 1) + kBoxWidth + beyond : kRight,
           line == first && change.begin >= backbone_.cuts.front(),
           line == last && change.end <= backbone_.cuts.back(), label});
    }
  }

  /// Short arches go low, and each other one over those that it meets. Returns the highest lane.
  static int assign_lanes(std::vector<Arch>& arches) {
    std::ranges::stable_sort(arches, {}, &Arch::reach);
    int highest = 0;
    for (size_t i = 0; i < arches.size(); ++i) {
      // An inversion needs room under it, where its legs cross.
      const int lanes = arches[i].kind == &kInversion ? 2 : 1;
      arches[i].lane = lanes;
      for (const Arch& lower : std::span(arches).first(i)) {
        if (std::abs(lower.middle() - arches[i].middle()) < lower.reach() + arches[i].reach()) {
          arches[i].lane = std::max(arches[i].lane, lower.lane + lanes);
        }
      }
      highest = std::max(highest, arches[i].lane);
    }
    return highest;
  }

  void paint_arch(const Arch& arch, double y) {
    const Detour& detour = dual_.map().detours[arch.allele];
    const char* colour = arch.kind->colour;
    const std::string style = stroke(carriers(arch.allele), traffic_.walks, colour);
    const double height = y - kBoxHeight / 2 + 6 - arch.lane * kLane;
    const Point middle{arch.middle(), height};
    const double bend = std::min(16.0, (arch.right - arch.left) / 2);
    // From the backbone, or from the page's edge, to the arch's middle.
    const auto leg = [&](double x, double inward, bool lands) -> std::vector<Point> {
      const Point foot{x, lands ? y : height}, shoulder{x + inward, height};
      return {
          foot,        {x + inward * (detour.move == Move::kRepeat && lands ? -0.6 : 0.6), foot.y},
          {x, height}, shoulder,
          shoulder,    middle,
          middle};
    };
    std::vector<Point> up = leg(arch.left, bend, arch.starts);
    std::vector<Point> down = leg(arch.right, -bend, arch.ends);
    const bool is_inverted = arch.kind == &kInversion;
    if (is_inverted && arch.starts && arch.ends) {
      // Each leg crosses to the far end, so that the arch is walked from right to left.
      const auto crossing = [&](double from, double to, double outward) -> std::vector<Point> {
        const Point foot{from, y - kBoxHeight / 2 + 2}, shoulder{to, height};
        const Point below{to + outward, height + kLane / 2};
        return {foot,
                {from, below.y + kLane / 2},
                {below.x, below.y + kLane / 2},
                below,
                {below.x, height},
                {below.x, height},
                shoulder,
                shoulder,
                middle,
                middle};
      };
      up = crossing(arch.left, arch.right - kGap, kGap / 3);
      down = crossing(arch.right, arch.left + kGap, -kGap / 3);
    }
    std::ranges::reverse(down);
    const uint32_t outside = detour.move != Move::kRepeat;
    const std::string from = arch.starts && detour.first >= outside
                                 ? name_of(detour.first - outside)
                                 : drawing_.point(up.front());
    const uint32_t after = detour.rejoins() - 1 + outside;
    const std::string to = arch.ends && after < backbone_.segments.size()
                               ? name_of(after)
                               : drawing_.point(down.back());
    const std::string name = fmt::format("allele{}_{}", arch.allele + 1, static_cast<int64_t>(y));
    const bool is_node = detour.has_node() && !is_inverted;
    drawing_.box(
        name, middle, arch.label_width(), 14, arch.label,
        fmt::format("fontsize=8 fillcolor=white {}=\"{}\" {}", is_node ? "color" : "fontcolor",
                    colour, is_node ? "style=\"filled,rounded\"" : "penwidth=0"));
    if (is_inverted) {
      drawing_.box(
          name + "_back", {middle.x - arch.label_width() / 2 - 2, height}, 11, 11, "",
          fmt::format("shape=triangle orientation=90 penwidth=0 fillcolor=\"{}\"", colour));
    }
    drawing_.edge(from, name, up, style);
    drawing_.edge(name, to, down, style);
  }

  void paint_link(uint32_t cut, const std::string& from, const std::string& to, Point start,
                  Point end) {
    drawing_.edge(from, to, straight(start, end),
                  stroke(traffic_.walks - traffic_.bypassing[cut], traffic_.walks, kGrey));
  }

  /// Returns where the segment's side nodes end.
  double paint_segment(uint32_t segment, double y) {
    const double left = left_of(segment), right = left + kBoxWidth, centre = left + kBoxWidth / 2;
    const std::string name = name_of(segment);
    const bool has_notes = dual_.map().mode == GraphMode::kSv && !small_[segment].empty();
    std::string label = node_text(dual_.graph(), backbone_.segments[segment]);
    if (has_notes) label += fmt::format("\n{} small", grouped(small_[segment].size()));
    drawing_.box(name, {centre, y}, kBoxWidth, kBoxHeight, label,
                 fmt::format("class=segment fillcolor=\"#eef1f4\" color=\"{}\"", kGrey));
    drawing_.text({left - 2, y + kBoxHeight / 2 + 7}, grouped(backbone_.cuts[segment] + 1),
                  Anchor::kLeft, 7.5, "#555555");
    if (segment % kPerLine > 0) {
      paint_link(segment, name_of(segment - 1), name, {left - kGap, y}, {left, y});
    } else if (segment > 0) {
      paint_link(segment, drawing_.point({left - kGap, y}), name, {left - kGap, y}, {left, y});
    }
    if (segment % kPerLine == kPerLine - 1 && segment + 1 < backbone_.segments.size()) {
      paint_link(segment + 1, name, drawing_.point({right + kGap, y}), {right, y},
                 {right + kGap, y});
    }
    double bottom = y + kBoxHeight / 2 + 16;
    if (const uint64_t missing = traffic_.missing[segment]; missing > 0) {
      drawing_.rectangle({left, bottom - 2}, 6, 6, kMissingColour);
      drawing_.text({left + 8, bottom + 1}, grouped(missing) + " missing", Anchor::kLeft, 7.5,
                    "#b0368c");
      bottom += 10;
    }
    for (size_t i = 0; i < small_[segment].size() && !has_notes; ++i) {
      const uint32_t allele = small_[segment][i];
      const size_t row = i / kSidesPerRow, column = i % kSidesPerRow;
      const Point at{right + 14 - 15.0 * static_cast<double>(kSidesPerRow - 1 - column),
                     y + kBoxHeight / 2 + 28 + kSideRow * static_cast<double>(row)};
      const char* colour = type_colour(dual_.cohort().alleles[allele].type);
      const bool lacks_calls = !dual_.cohort().missing[dual_.cohort().alleles[allele].site].empty();
      const std::string side = fmt::format("allele{}", allele + 1);
      drawing_.box(side, at, 8, 8, "",
                   fmt::format("shape=circle penwidth={} color=\"{}\" fillcolor=\"{}\"",
                               lacks_calls ? 2 : 0, kMissingColour, colour));
      const Point root{right - 10, y + kBoxHeight / 2};
      drawing_.edge(name, side,
                    std::array{root, Point{root.x, root.y + 22}, Point{at.x, at.y - 16}, at},
                    stroke(carriers(allele), traffic_.walks, (std::string(colour) + "80").c_str()));
      bottom = at.y + 8;
    }
    return bottom;
  }

  const DualGraph& dual_;
  const Backbone& backbone_;
  const Traffic& traffic_;
  Drawing& drawing_;
  std::vector<std::vector<Arch>> lines_;
  std::vector<std::vector<uint32_t>> small_;  ///< By segment: its notes or side nodes.
};

void paint_legend(const DualGraph& dual, uint64_t walks, double y, Drawing& drawing) {
  double x = kMargin;
  const auto entry = [&](const std::string& words, const std::string& style) {
    drawing.edge(drawing.point({x, y}), drawing.point({x + 20, y}), straight({x, y}, {x + 20, y}),
                 style);
    drawing.text({x + 24, y}, words, Anchor::kLeft);
    x += 34 + Drawing::text_width(words, 8.5);
  };
  const auto line = [](const char* colour, double width) {
    return fmt::format("color=\"{}\" penwidth={:.2f}", colour, width);
  };
  for (const Kind& kind : kKinds) entry(kind.name, line(kind.colour, 2));
  for (uint64_t count = 1; count < walks; count *= 30)
    entry(grouped(count), line(kGrey, pen_width(count, walks)));
  if (walks > 0) entry(grouped(walks) + " haplotypes", line(kGrey, pen_width(walks, walks)));
  std::string words =
      "Legend: a box is a backbone segment, over its first position; an arch is an allele, with "
      "its carriers in brackets.";
  if (dual.map().mode == GraphMode::kSv) words += " \"Small\" counts a segment's SNVs and indels.";
  if (dual.map().mode == GraphMode::kCoarse) words += " Dots are SNVs (blue) and indels (green).";
  drawing.text({kMargin - 2, y + 17}, words, Anchor::kLeft, 8.5, "#555555");
  if (dual.exceptions().count(Exceptions::kMissing) == 0) return;
  drawing.rectangle({kMargin, y + 28}, 6, 6, kMissingColour);
  drawing.text({kMargin + 9, y + 31}, "Missing calls, which no line's width counts.", Anchor::kLeft,
               8.5, "#555555");
}

}  // namespace

bool arches_are_crowded(const DualGraph& dual) {
  constexpr int kMostLanes = 8;
  constexpr size_t kMostLines = 30;
  const Traffic none;
  Drawing unused;
  size_t lines = 0;
  for (uint32_t number = 0; number < dual.map().backbones.size(); ++number) {
    lines += (dual.map().backbones[number].segments.size() + kPerLine - 1) / kPerLine;
    if (lines > kMostLines ||
        BackbonePainter(dual, number, none, unused).highest_lane() > kMostLanes)
      return true;
  }
  return false;
}

Drawing draw_graph(const DualGraph& dual, const std::string& title) {
  Drawing drawing;
  drawing.text({kMargin - 2, 0}, title, Anchor::kLeft, 12, "#000000");
  const std::vector<Traffic> traffic = count_traffic(dual);
  uint64_t most_walks = 0;
  double top = 4;
  for (uint32_t number = 0; number < traffic.size(); ++number) {
    const Backbone& backbone = dual.map().backbones[number];
    drawing.text(
        {kMargin - 2, top + 14},
        fmt::format("{}:{}-{}, {} segments", backbone.contig, grouped(backbone.cuts.front() + 1),
                    grouped(backbone.cuts.back()), grouped(backbone.segments.size())),
        Anchor::kLeft, 10);
    top = BackbonePainter(dual, number, traffic[number], drawing).paint(top + 24);
    most_walks = std::max(most_walks, traffic[number].walks);
  }
  paint_legend(dual, most_walks, top + 18, drawing);
  return drawing;
}

}  // namespace h1
