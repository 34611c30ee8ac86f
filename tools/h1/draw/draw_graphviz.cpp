// Writes DOT, and has Graphviz render it.
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <memory>

#include "h1/draw/draw.hpp"

namespace h1 {
namespace {

constexpr double kPointsPerInch = 72;

/// The length of the UTF-8 character that `text` starts with, or 0 if XML could not hold it.
size_t character_size(std::string_view text) {
  const auto byte = [&](size_t i) { return i < text.size() ? static_cast<uint8_t>(text[i]) : 0; };
  if (byte(0) < 0x80) return byte(0) >= ' ' && byte(0) != 0x7f;
  const size_t size = std::countl_one(static_cast<uint8_t>(byte(0)));
  if (size < 2 || size > 4) return 0;
  uint32_t code = byte(0) & (0x7f >> size);
  for (size_t i = 1; i < size; ++i) {
    if ((byte(i) & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte(i) & 0x3f);
  }
  constexpr std::array<uint32_t, 5> kLeast = {0, 0, 0xa0, 0x800, 0x10000};
  const bool is_legal =
      code >= kLeast[size] && code <= 0x10ffff && code >> 11 != 0x1b && code >> 1 != 0x7fff;
  return is_legal ? size : 0;
}

/// A DOT string that shows just this text: Graphviz gives meaning to `\` and to `&`.
std::string dot_string(std::string_view text) {
  std::string out = "\"";
  while (!text.empty()) {
    const size_t size = character_size(text);
    if (text[0] == '\n') {
      out += "\\n";
    } else if (size == 0) {
      out += fmt::format("%{:02X}", static_cast<uint8_t>(text[0]));
    } else if (text[0] == '&') {
      out += "&amp;";
    } else {
      out.append(text[0] == '"' || text[0] == '\\' ? "\\" : "").append(text.substr(0, size));
    }
    text.remove_prefix(std::max<size_t>(size, 1));
  }
  return out + '"';
}

std::string place(Point at) { return fmt::format("{:.1f},{:.1f}", at.x, -at.y); }

}  // namespace

std::string grouped(uint64_t number) {
  std::string digits = std::to_string(number);
  for (size_t at = digits.size(); at > 3;) digits.insert(at -= 3, ",");
  return digits;
}

std::string size_text(uint64_t bases) {
  const auto size = static_cast<double>(bases);
  if (bases == h1fmt::kUnknownLength) return "? bp";
  if (bases < 1000) return fmt::format("{} bp", bases);
  return bases < 1000000 ? fmt::format("{:.1f} kb", size / 1e3)
                         : fmt::format("{:.1f} Mb", size / 1e6);
}

std::string shortened(const std::string& text) {
  constexpr size_t kLongest = 36;
  return text.size() <= kLongest ? text : text.substr(0, kLongest - 3) + "...";
}

const char* type_colour(h1fmt::AlleleType type) {
  constexpr std::array kColours = {"#0072b2", "#009e73", "#d55e00", "#7a5195"};
  return kColours[static_cast<size_t>(type)];
}

double Drawing::text_width(std::string_view words, double size) {
  return 0.6 * size * static_cast<double>(words.size());
}

void Drawing::box(const std::string& name, Point centre, double width, double height,
                  std::string_view label, std::string_view attributes) {
  body_ += fmt::format("  {} [pos=\"{}\" width={:.3f} height={:.3f} label={} {}];\n", name,
                       place(centre), width / kPointsPerInch, height / kPointsPerInch,
                       dot_string(label), attributes);
}

void Drawing::text(Point at, std::string_view words, Anchor anchor, double size,
                   std::string_view colour) {
  const double width = text_width(words, size) + 4;
  at.x += anchor == Anchor::kLeft ? width / 2 : anchor == Anchor::kRight ? -width / 2 : 0;
  std::string label = dot_string(words);
  if (anchor != Anchor::kCentre)
    label.insert(label.size() - 1, anchor == Anchor::kLeft ? "\\l" : "\\r");
  body_ += fmt::format(
      "  text{} [pos=\"{}\" shape=none style=\"\" width={:.3f} height={:.3f} fontsize={} "
      "fontcolor=\"{}\" label={}];\n",
      ++unnamed_, place(at), width / kPointsPerInch, 1.6 * size / kPointsPerInch, size, colour,
      label);
}

std::string Drawing::point(Point at) {
  std::string name = fmt::format("point{}", ++unnamed_);
  box(name, at, 1, 1, "", "style=invis");
  return name;
}

void Drawing::edge(const std::string& from, const std::string& to, std::span<const Point> spline,
                   std::string_view attributes) {
  std::string points;
  for (const Point at : spline) points.append(points.empty() ? "" : " ").append(place(at));
  body_ += fmt::format("  {} -> {} [pos=\"{}\" {}];\n", from, to, points, attributes);
}

void Drawing::rectangle(Point corner, double width, double height, std::string_view colour) {
  // DOT limits the length of a string, so each shape is one, joined to the last.
  background_ += "\n    + \"";
  if (colour != colour_) background_ += fmt::format("C {} -{} ", colour.size(), colour_ = colour);
  background_ +=
      fmt::format("P 4 {0:.2f} {1:.2f} {2:.2f} {1:.2f} {2:.2f} {3:.2f} {0:.2f} {3:.2f} \"",
                  corner.x, -corner.y, corner.x + width, -corner.y - height);
}

std::string Drawing::dot() const {
  return "digraph h1 {\n"
         "  graph [layout=nop2 notranslate=true outputorder=edgesfirst pad=0.15 bgcolor=white];\n"
         "  node [shape=box style=filled fixedsize=shape margin=0 fontname=Helvetica fontsize=9];\n"
         "  edge [dir=none];\n" +
         (background_.empty() ? "" : "  _background=\"c 9 -#00000000 \"" + background_ + ";\n") +
         body_ + "}\n";
}

void render(const Drawing& drawing, const std::string& format, h1fmt::io::Output& output) {
  const std::string dot = drawing.dot();
  if (format == "dot") return output.write(dot);
  const std::unique_ptr<FILE, int (*)(FILE*)> source(std::tmpfile(), std::fclose);
  if (!source || std::fwrite(dot.data(), 1, dot.size(), source.get()) != dot.size() ||
      std::fflush(source.get()) != 0 || lseek(fileno(source.get()), 0, SEEK_SET) != 0) {
    h1fmt::io_failure("cannot write a temporary file for Graphviz");
  }
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(source.get()), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.descriptor(), STDOUT_FILENO);
  std::string program = "dot", option = "-T" + format;
  const std::array<char*, 3> arguments = {program.data(), option.data(), nullptr};
  pid_t child = 0;
  errno = posix_spawnp(&child, "dot", &actions, nullptr, arguments.data(), environ);
  const bool started = errno == 0;
  posix_spawn_file_actions_destroy(&actions);
  if (!started) h1fmt::io_failure("install Graphviz, or write a .dot file: cannot run 'dot'");
  int status = 0;
  if (waitpid(child, &status, 0) != child || !WIFEXITED(status) || WEXITSTATUS(status) != 0) {
    throw h1fmt::Error(h1fmt::ErrorKind::kIo, "Graphviz could not render " + output.name());
  }
}

}  // namespace h1
