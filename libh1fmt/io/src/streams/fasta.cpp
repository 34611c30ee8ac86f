#include "streams/fasta.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <set>
#include <utility>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io {
namespace {

bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

bool all_letters(std::string_view text) {
  constexpr uint64_t kEach = 0x0101010101010101, kTops = 0x80 * kEach;
  for (uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    // Eight bytes at once: the first sum sets a byte's top bit from `a` on, the second after `z`.
    const uint64_t lower = word | 0x20 * kEach;
    const uint64_t from_a = lower + (0x80 - 'a') * kEach, after_z = lower + (0x7f - 'z') * kEach;
    if ((from_a & ~after_z & ~word & kTops) != kTops) return false;
  }
  return std::ranges::all_of(text, is_letter);
}

/// Takes the text in pieces of any size, since a chromosome may stand on one line.
class FastaParser {
 public:
  FastaParser(std::string file, std::function<Sink*(const std::string&)> open)
      : file_(std::move(file)), open_(std::move(open)) {}

  void add(std::string_view text) {
    size_t line_feed = text.find('\n'), carriage_return = text.find('\r');
    for (size_t begin = 0; begin < text.size();) {
      if (line_feed < begin) line_feed = text.find('\n', begin);
      if (carriage_return < begin) carriage_return = text.find('\r', begin);
      const size_t end = std::min({line_feed, carriage_return, text.size()});
      const bool ends_crlf = after_cr_ && end == begin && end == line_feed;
      after_cr_ = end == carriage_return;
      add_to_line(text.substr(begin, end - begin));
      if (end < text.size() && !ends_crlf) end_line();
      begin = end + 1;
    }
  }

  void end_line() {
    if (line_ == Line::kName) {
      title_.erase(0, title_.find_first_not_of(" \t", 1));
      const std::string name = title_.substr(0, title_.find_first_of(" \t"));
      if (opened_.contains(name)) fail("a second sequence is named " + quoted(name));
      bases_ = open_(name);
      if (bases_ != nullptr) opened_.insert(name);
      has_name_ = true;
      title_.clear();
    }
    line_ = Line::kUnknown;
    ++number_;
  }

 private:
  enum class Line { kUnknown, kName, kComment, kBases };

  [[noreturn]] void fail(const std::string& cause) const {
    invalid(fmt::format("{}: line {}: {}", file_, number_, cause));
  }

  void add_to_line(std::string_view text) {
    if (line_ == Line::kUnknown) {
      if (text.starts_with("\xEF\xBB\xBF")) text.remove_prefix(3);
      text.remove_prefix(std::min(text.find_first_not_of(" \t\x1a"), text.size()));
      if (text.empty()) return;
      line_ = text[0] == '>'                     ? Line::kName
              : text[0] == ';' || text[0] == '#' ? Line::kComment
                                                 : Line::kBases;
    }
    if (line_ == Line::kName) title_ += text;
    if (line_ != Line::kBases) return;
    if (!has_name_) fail("this is not FASTA, which starts with '>' and a name");
    if (bases_ == nullptr) return;
    if (all_letters(text)) return bases_->write(text);
    std::string letters;
    for (const char c : text) {
      if (is_letter(c)) {
        letters += c;
      } else if (c != ' ' && c != '\t') {
        fail(quoted(std::string(1, c)) + " is not a base");
      }
    }
    bases_->write(letters);
  }

  std::string file_, title_;
  std::function<Sink*(const std::string&)> open_;
  std::set<std::string> opened_;
  Sink* bases_ = nullptr;
  Line line_ = Line::kUnknown;
  uint64_t number_ = 1;
  bool has_name_ = false, after_cr_ = false;
};

}  // namespace

void read_fasta(Input& input, const std::function<Sink*(const std::string& name)>& open) {
  FastaParser parser(input.name(), open);
  std::string buffer(size_t{1} << 18, '\0');
  while (const size_t size = input.read(buffer.data(), buffer.size())) {
    parser.add({buffer.data(), size});
  }
  parser.end_line();
}

}  // namespace h1fmt::io
