// Reads a GFA a line at a time. The fields that the graph holds are taken from the front of a line,
// and the rest is kept as its *tail*, so that every byte comes back. A link or a path may name a
// segment before its S line: names get provisional numbers, which the Collector settles at the end.
#include "gfa/parser.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>
#include <utility>

#include "gfa/collector.hpp"
#include "h1fmt/error.hpp"
#include "h1fmt/io/context.hpp"
#include "h1fmt/limits.hpp"
#include "streams/naming.hpp"
#include "streams/text_hash.hpp"

namespace h1fmt::gfa {
namespace {

constexpr size_t kNowhere = std::string_view::npos;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

std::string quoted(std::string_view text) {
  std::string shown(text.substr(0, 80));
  std::replace_if(
      shown.begin(), shown.end(), [](uint8_t byte) { return byte < ' '; }, '?');
  return "'" + shown + (text.size() > shown.size() ? "...'" : "'");
}

uint64_t length_tag(std::string_view tail) {
  size_t at = tail.find("\tLN:i:");
  if (at == kNowhere) return kUnknownLength;
  at += tail.substr(at + 6).starts_with('+') ? 7 : 6;
  uint64_t length = kUnknownLength;
  std::from_chars(tail.data() + at, tail.data() + tail.size(), length);
  return length;
}

/// Shortens overlaps that are all alike, which would otherwise grow with the path.
std::string abbreviate_overlaps(std::string_view tail, size_t steps) {
  if (!tail.starts_with('\t') || steps < 3) return std::string(tail);
  const std::string_view overlaps = tail.substr(1, tail.find('\t', 1) - 1);
  const size_t period = overlaps.find(',') + 1;
  if (period < 2 || overlaps.size() + 1 != period * (steps - 1) ||
      !overlaps.starts_with(overlaps.substr(period))) {
    return std::string(tail);
  }
  return "\t\n" + std::string(tail.substr(1 + overlaps.size() - (period - 1)));
}

class Parser {
 public:
  explicit Parser(std::string source) : source_(std::move(source)) {}

  GraphText& text() { return document_.text; }

  /// A line without its line end.
  void add_line(std::string_view line, bool crlf) {
    ++line_number_;
    within(line.size(), limits_.section_bytes, "bytes in a line");
    collector_.shelve_if_full();
    LineRun::Kind kind = LineRun::kOther;
    type_ = line.size() > 1 && line[1] == '\t' ? line[0] : '\0';
    rest_ = line.substr(type_ == '\0' ? 0 : 1);
    if (type_ == 'S') {
      kind = add_segment();
    } else if (type_ == 'L') {
      kind = add_link();
    } else if (type_ == 'P' || type_ == 'W') {
      kind = add_path();
    } else {
      check_other(line);
      text().other_lines.add(line);
    }
    text().add_lines(kind, crlf);
  }

  Streamed finish() {
    if (const auto stray = collector_.first_stray()) {
      line_number_ = stray->line;
      fail(stray->user + " names the undefined segment " + gfa::quoted(stray->segment));
    }
    return collector_.finish();
  }

 private:
  [[noreturn]] void fail(const std::string& cause, ErrorKind kind = ErrorKind::kCorrupt) const {
    Error error(kind, "line " + std::to_string(line_number_) + ": " + cause);
    error.name_file(source_);
    throw Error(error);
  }
  uint64_t within(uint64_t value, uint64_t limit, const char* what) const {
    try {
      return within_limit(value, limit, what);
    } catch (const Error& error) {
      fail(error.cause(), error.kind());
    }
  }

  [[noreturn]] void refuse_version_2() const {
    fail("this is GFA 2, which is not supported; GFA 1.0 to 1.2 and rGFA are",
         ErrorKind::kUnsupported);
  }

  /// Takes the next field. What is left keeps its tab.
  std::string_view field(const char* what) {
    if (rest_.empty()) fail(std::string("the ") + type_ + " line ends before its " + what);
    const std::string_view taken = rest_.substr(1, rest_.find('\t', 1) - 1);
    rest_.remove_prefix(1 + taken.size());
    return taken;
  }
  /// Takes the last field that the graph holds, and leaves any `padding` at its end to the tail.
  std::string_view last_field(const char* what, std::string_view padding = " \r") {
    std::string_view taken = field(what);
    size_t extra = 0;
    while (extra < taken.size() && padding.find(taken[taken.size() - 1 - extra]) != kNowhere)
      ++extra;
    give_back(extra);
    taken.remove_suffix(extra);
    return taken;
  }
  void give_back(size_t bytes) { rest_ = {rest_.data() - bytes, rest_.size() + bytes}; }

  Step step_to(std::string_view name, bool reverse) { return make_step(names_.id(name), reverse); }
  bool is_minus(std::string_view sign) const {
    if (sign != "+" && sign != "-") fail("the orientation " + quoted(sign) + " is neither + nor -");
    return sign == "-";
  }

  LineRun::Kind add_segment() {
    const std::string_view name = field("name"), sequence = last_field("sequence");
    if (name.empty()) fail("the segment has no name");
    if (!sequence.empty() && sequence.find_first_not_of("0123456789") == kNowhere) {
      if (!rest_.empty() && rest_.substr(0, rest_.find('\t', 1)).find(':') == kNowhere)
        refuse_version_2();
      fail("segment " + quoted(name) + " has a number for its sequence");
    }
    if (sequence.find(':') != kNowhere) {
      fail("segment " + quoted(name) + " has the tag " + quoted(sequence) + " for its sequence");
    }
    const uint32_t id = names_.id(name);
    if (const uint32_t node = names_.node(id); node != NameTable::kUndefined) {
      fail("segment " + quoted(name) + " is defined again, first on line " +
           std::to_string(collector_.line_of_node(node)));
    }
    names_.define(id, within(collector_.node_count() + 1, limits_.nodes, "segments") - 1);
    if (sequence.empty() || sequence == "*") {
      document_.graph.add_node(name, {}, length_tag(rest_));
    } else {
      document_.graph.add_node(name, sequence);
    }
    text().node_tails.add(rest_);
    return sequence.empty() ? LineRun::kBlankSegment : LineRun::kSegment;
  }

  LineRun::Kind add_link() {
    within(++links_, limits_.nodes, "links");
    const std::string_view from = field("first segment");
    const Step start = step_to(from, is_minus(field("first orientation")));
    const std::string_view to = field("second segment");
    collector_.add_link({start, step_to(to, is_minus(last_field("second orientation")))});
    text().link_tails.add(rest_);
    return LineRun::kLink;
  }

  LineRun::Kind add_path() {
    PathInfo& info = document_.path_infos.emplace_back();
    info.is_walk = type_ == 'W';
    if (info.is_walk) {
      info.sample = field("sample");
      info.haplotype = field("haplotype");
    }
    info.name = field("name");
    if (info.is_walk) {
      info.start = field("start");
      info.end = field("end");
    }
    steps_.clear();
    // Some writers put a comma after the last step.
    const std::string_view steps = last_field("steps", info.is_walk ? " \r" : " \r,");
    if (steps == "*") {
      give_back(1);
    } else if (info.is_walk) {
      read_walk(steps);
    } else {
      read_steps(steps);
    }
    within(document_.path_infos.size(), limits_.haplotypes, "paths");
    info.steps = within(steps_.size(), limits_.path_steps, "steps in a path");
    collector_.add_steps(steps_);
    text().path_tails.add(abbreviate_overlaps(rest_, steps_.size()));
    return LineRun::kPath;
  }

  void read_walk(std::string_view walk) {
    const auto is_arrow = [](char letter) { return (letter | 2) == '>'; };
    for (size_t begin = 0, end = 1; begin < walk.size(); begin = end++) {
      uint32_t id = 0;
      const size_t size = names_.leading_name(walk.substr(end), id);
      if (size > 0 && is_arrow(walk[begin]) && is_arrow(walk[end + size])) {
        steps_.push_back(make_step(id, walk[begin] == '<'));
        end += size;
        continue;
      }
      while (end < walk.size() && !is_arrow(walk[end])) ++end;
      if (!is_arrow(walk[begin]) || end == begin + 1)
        bad_step(walk.substr(begin), "> or < and a name");
      steps_.push_back(step_to({walk.data() + begin + 1, end - begin - 1}, walk[begin] == '<'));
    }
  }

  /// A name may hold signs and commas, but not a sign and then a comma.
  void read_steps(std::string_view steps) {
    const auto is_sign = [](char letter) { return letter == '+' || letter == '-'; };
    for (size_t begin = 0; begin < steps.size();) {
      uint32_t id = 0;
      const size_t sign = begin + names_.leading_name(steps.substr(begin), id);
      if (sign > begin && sign + 2 < steps.size() && is_sign(steps[sign]) &&
          steps[sign + 1] == ',') {
        steps_.push_back(make_step(id, steps[sign] == '-'));
        begin = sign + 2;
        continue;
      }
      size_t end = begin + 1;
      while (end < steps.size() &&
             !((steps[end] == ',' || steps[end] == ';') && is_sign(steps[end - 1]))) {
        ++end;
      }
      if (end < begin + 2 || !is_sign(steps[end - 1]) || end + 1 == steps.size()) {
        bad_step(steps.substr(begin), "a name and + or -");
      }
      steps_.push_back(step_to({steps.data() + begin, end - begin - 1}, steps[end - 1] == '-'));
      if (end < steps.size() && steps[end] == ';') {
        text().jumps.push_back({document_.path_infos.size() - 1, steps_.size()});
      }
      begin = end + 1;
    }
  }

  [[noreturn]] void bad_step(std::string_view found, const char* expected) const {
    fail("step " + std::to_string(steps_.size() + 1) + " of path " +
         document_.path_infos.back().label() + " should be " + expected + ", but is " +
         quoted(found));
  }

  /// Records of unknown types are kept, since assemblers add their own.
  void check_other(std::string_view line) const {
    if (type_ == 'H' && line.find("\tVN:Z:2") != kNowhere) refuse_version_2();
    if (type_ != '\0' || line.starts_with('#')) return;
    const size_t end = line.find_last_not_of(" \t\r");
    if (end == kNowhere || line.substr(0, end + 1) == "H") return;
    if (end == 0 && std::strchr("SLPWJC", line[0]) != nullptr) fail("the line ends after its type");
    fail(end > 0 && line[1] == ' ' ? "the fields are separated by spaces, but GFA needs tabs"
                                   : quoted(line) + " is not a GFA record");
  }

  std::string source_;
  Collector collector_;
  Document& document_ = collector_.document;
  NameTable& names_ = collector_.names();
  const Limits limits_ = io::current_context().limits;
  uint64_t line_number_ = 0, links_ = 0;
  char type_ = '\0';
  std::string_view rest_;
  std::vector<Step> steps_;
};

}  // namespace

Streamed stream(const ReadBytes& read, const std::string& source) {
  Parser parser(source);
  GraphText& text = parser.text();
  io::TextHash hash;
  std::string buffer(size_t{1} << 17, '\0');
  size_t filled = 0, searched = 0;
  bool ended = false;
  const auto fill = [&] {
    if (filled == buffer.size()) {
      io::about_file(source, [&] {
        within_limit(filled, io::current_context().limits.section_bytes, "bytes in a line");
      });
      buffer.resize(2 * filled);
    }
    while (!ended && filled < buffer.size()) {
      const size_t got = read(buffer.data() + filled, buffer.size() - filled);
      hash.add({buffer.data() + filled, got});
      filled += got;
      ended = got == 0;
    }
    return std::string_view(buffer.data(), filled);
  };

  std::string_view rest = fill();
  while (!ended && rest.find_first_of("\r\n") >= filled - 1) rest = fill();
  text.carriage_returns = rest.find('\n') == kNowhere && rest.find('\r') != kNowhere;
  text.byte_order_mark = rest.starts_with(kByteOrderMark);
  if (text.byte_order_mark) rest.remove_prefix(kByteOrderMark.size());
  const char terminator = text.carriage_returns ? '\r' : '\n';
  for (;;) {
    for (size_t end = 0; (end = rest.find(terminator, std::exchange(searched, 0))) != kNowhere;) {
      const bool crlf = end > 0 && rest[end - 1] == '\r';
      if (text.carriage_returns && rest.substr(0, end).find('\n') != kNowhere) {
        invalid(source + ": its lines end in CR at first, and in LF later");
      }
      parser.add_line(rest.substr(0, end - crlf), crlf);
      rest.remove_prefix(end + 1);
    }
    if (ended) break;
    std::memmove(buffer.data(), rest.data(), rest.size());
    searched = filled = rest.size();
    rest = fill();
  }
  if (text.carriage_returns && rest.find('\n') != kNowhere) {
    invalid(source + ": its lines end in CR at first, and in LF later");
  }
  text.final_newline = rest.empty();
  if (!rest.empty()) parser.add_line(rest, !text.runs.empty() && text.runs.back().crlf);
  text.hash = hash.value();
  return parser.finish();
}

Document parse(const ReadBytes& read, const std::string& source) {
  Streamed streamed = stream(read, source);
  if (streamed.slabs) gather(*streamed.slabs, streamed.document);
  return std::move(streamed.document);
}

Document parse(std::string_view text, const std::string& source) {
  return parse(
      [&](char* buffer, size_t capacity) {
        const size_t count = text.copy(buffer, capacity);
        text.remove_prefix(count);
        return count;
      },
      source);
}

}  // namespace h1fmt::gfa
