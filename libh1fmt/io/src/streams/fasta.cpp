#include "streams/fasta.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "h1fmt/io/context.hpp"
#include "streams/input.hpp"

namespace h1fmt::io {
namespace {

bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

/// Takes the text in pieces of any size, since a chromosome may stand on one line.
class FastaParser {
 public:
  FastaParser(std::string file, const std::set<std::string>& wanted)
      : file_(std::move(file)), wanted_(wanted) {}

  void add(std::string_view text) {
    while (!text.empty()) {
      const size_t end =
          std::ranges::find_if(text, [](char c) { return c == '\n' || c == '\r'; }) - text.begin();
      add_to_line(text.substr(0, end));
      if (end == text.size()) break;
      const bool ends_crlf = after_cr_ && end == 0 && text[0] == '\n';
      after_cr_ = text[end] == '\r';
      if (!ends_crlf) end_line();
      text.remove_prefix(end + 1);
    }
  }

  std::map<std::string, std::string> finish() {
    end_line();
    for (const std::string& name : wanted_) {
      if (!sequences_.contains(name)) refuse_missing(name);
    }
    return std::move(sequences_);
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
    if (names_.empty()) fail("this is not FASTA, which starts with '>' and a name");
    if (bases_ == nullptr) return;
    if (std::ranges::all_of(text, is_letter)) {
      bases_->append(text);
      return;
    }
    for (const char c : text) {
      if (is_letter(c)) {
        *bases_ += c;
      } else if (c != ' ' && c != '\t') {
        fail(quoted(std::string(1, c)) + " is not a base");
      }
    }
  }

  void end_line() {
    if (line_ == Line::kName) {
      title_.erase(0, title_.find_first_not_of(" \t", 1));
      const std::string& name = names_.emplace_back(title_.substr(0, title_.find_first_of(" \t")));
      if (sequences_.contains(name)) fail("a second sequence is named " + quoted(name));
      bases_ = wanted_.contains(name) ? &sequences_[name] : nullptr;
      title_.clear();
    }
    line_ = Line::kUnknown;
    ++number_;
  }

  [[noreturn]] void refuse_missing(const std::string& name) const {
    constexpr size_t kMostListed = 30;
    std::string list;
    for (size_t i = 0; i < std::min(names_.size(), kMostListed); ++i) {
      list.append(i > 0 ? ", " : "").append(quoted(names_[i]));
    }
    if (names_.size() > kMostListed)
      list += fmt::format(" and {} more", names_.size() - kMostListed);
    invalid(fmt::format("{} has no sequence {}; it has {}", file_, quoted(name),
                        names_.empty() ? "none" : list));
  }

  std::string file_, title_;
  const std::set<std::string>& wanted_;
  std::vector<std::string> names_;
  std::map<std::string, std::string> sequences_;
  std::string* bases_ = nullptr;
  Line line_ = Line::kUnknown;
  uint64_t number_ = 1;
  bool after_cr_ = false;
};

}  // namespace

std::map<std::string, std::string> read_fasta(const std::string& path,
                                              const std::set<std::string>& wanted) {
  Input input(path);
  FastaParser parser(input.name(), wanted);
  std::string buffer(size_t{1} << 18, '\0');
  while (const size_t size = input.read(buffer.data(), buffer.size())) {
    parser.add({buffer.data(), size});
  }
  return parser.finish();
}

}  // namespace h1fmt::io
