// The pictures of `h1 draw`. They are laid out here, and Graphviz renders them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1/draw/path_layout.hpp"
#include "h1fmt/dual.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {

/// In points; y runs down the page.
struct Point {
  double x = 0, y = 0;
};

/// A DOT graph in which every node and edge has its place.
class Drawing {
 public:
  enum class Anchor { kLeft, kCentre, kRight };

  /// `attributes` is DOT, such as `fillcolor="#eeeeee"`.
  void box(const std::string& name, Point centre, double width, double height,
           std::string_view label, std::string_view attributes);
  void text(Point at, std::string_view words, Anchor anchor, double size = 9,
            std::string_view colour = "#333333");
  /// An unseen node for an edge to end at. Returns its name.
  std::string point(Point at);
  /// `spline` is a start, and then three points for each Bézier curve.
  void edge(const std::string& from, const std::string& to, std::span<const Point> spline,
            std::string_view attributes);
  /// Behind all else, and cheap enough for a hundred thousand.
  void rectangle(Point corner, double width, double height, std::string_view colour);

  std::string dot() const;
  static double text_width(std::string_view words, double size);

 private:
  std::string body_, background_, colour_;
  size_t unnamed_ = 0;
};

using Anchor = Drawing::Anchor;

/// `format` is dot, which needs no Graphviz, or one of its output formats.
void render(const Drawing& drawing, const std::string& format, h1fmt::io::Output& output);

/// Whether the arches of `draw_graph` would stand in stacks too high to follow, or on too many
/// lines.
bool arches_are_crowded(const h1fmt::DualGraph& dual);

// `title` is a line of text for the top. The cohorts need their `missing` rows.
Drawing draw_graph(const h1fmt::DualGraph& dual, const std::string& title);
Drawing draw_matrix(const h1fmt::Cohort& cohort, const std::vector<uint32_t>& samples,
                    const std::string& title);
Drawing draw_paths(const h1fmt::Graph& graph, const PathChoice& paths, const std::string& title);

/// Whether the allele is an `<INV>`, or spells roughly the reverse complement of what it replaces.
bool is_inversion(const h1fmt::Cohort& cohort, uint32_t allele);

/// The most rectangles that Graphviz is asked to paint.
inline constexpr uint64_t kMostMarks = 200000;
inline constexpr const char* kMissingColour = "#e377c2";

/// 1234 as 1.2 kb.
std::string size_text(uint64_t bases);
/// A name cut to fit a margin.
std::string shortened(const std::string& text);
/// 1234567 as 1,234,567.
std::string grouped(uint64_t number);
/// The colour of a class of allele, the same in every picture.
const char* type_colour(h1fmt::AlleleType type);

}  // namespace h1
