// Names that a file lacks, and names that are easily confused.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace h1fmt::io {

/// `place` is where the name was given, or empty for the command line.
[[noreturn]] void refuse_name(const std::string& place, const char* kind, std::string_view name,
                              const std::string& nearest);

/// Gathers the names that are skipped, for one message.
class SkippedNames {
 public:
  void add(std::string_view name);
  bool empty() const { return in_order_.empty(); }
  const std::vector<std::string>& names() const { return in_order_; }
  /// How many of this `kind` are skipped, and the first few.
  std::string describe(const char* kind) const;

 private:
  std::set<std::string, std::less<>> seen_;
  std::vector<std::string> in_order_;
};

/// The same for names that a reader would take for one: it disregards case, accents, spacing,
/// invisible characters, the alphabet of a letter, and the spelling of a number.
std::string appearance(std::string_view name);
/// The same for names of one contig in different schemes, such as `chrM`, `MT` and `GRCh38#0#chrM`.
std::string contig_stem(std::string_view name);

/// Bytes that are no UTF-8 are taken for Latin-1, and clear `is_utf8`.
std::u32string code_points(std::string_view text, bool& is_utf8);

}  // namespace h1fmt::io
