// Regions as they are written out, and the contigs that they name.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/query.hpp"
#include "lists/names.hpp"

namespace h1fmt::io {

/// Takes 1200000, 1,200,000 and, as R writes it, 1.2e+06.
std::optional<uint64_t> to_position(std::string_view text);
/// Whether the text is a name, a colon and a range.
bool is_written_region(std::string_view text);

/// Gathers regions. A `place` is where one was given, or empty for the command line.
class RegionParser {
 public:
  /// `contigs` must outlive this.
  explicit RegionParser(const std::vector<std::string>& contigs);

  bool has(std::string_view contig) const { return known_.contains(contig); }
  /// The regions of a text with commas between them.
  std::vector<std::string> split_regions(std::string_view text) const;
  void add_text(std::string_view text, const std::string& place);
  void add(Region region, const std::string& place);
  /// Tells of the contigs that were skipped. Throws if all were, and one only for its spelling.
  std::vector<Region> finish();

  /// Whether a contig that there is not is skipped, or refused.
  bool skips_unknown = false;

 private:
  const std::vector<std::string>& contigs_;
  std::set<std::string_view> known_;
  std::vector<Region> regions_;
  SkippedNames skipped_;
  std::map<std::string, std::string> first_places_;
};

/// Adds the regions of a list, a BED file, a VCF, a BCF or an .h1m.
void read_regions(const std::string& path, RegionParser& parser);

}  // namespace h1fmt::io
