#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>
#include <utility>

#include "h1fmt/edit.hpp"
#include "h1fmt/io/selection.hpp"
#include "lists/lists.hpp"
#include "lists/names.hpp"

namespace h1fmt::io {
namespace {

/// Takes 1200000, 1,200,000 and, as R writes it, 1.2e+06.
std::optional<uint64_t> to_position(std::string_view text) {
  const auto groups = split(text, ',');
  std::string plain(groups[0]);
  for (size_t i = 1; i < groups.size(); ++i) plain.append(groups[i].size() == 3 ? groups[i] : "?");
  const char* const end = plain.data() + plain.size();
  uint64_t value = 0;
  const auto [stop, error] = std::from_chars(plain.data(), end, value);
  if (error != std::errc()) return std::nullopt;
  if (stop == end) return value;
  // 1.200 could be a thousand and two hundred, so a fraction needs an exponent or has to be .0.
  double real = 0;
  if ((plain.find_first_of("eE") == plain.npos && std::string_view(stop, end) != ".0") ||
      std::from_chars(plain.data(), end, real).ptr != end || real > 1e15) {
    return std::nullopt;
  }
  value = static_cast<uint64_t>(real);
  return static_cast<double>(value) == real ? std::optional(value) : std::nullopt;
}

/// FROM-TO, FROM- or POS.
std::optional<Region> to_range(std::string_view contig, std::string_view text) {
  const size_t dash = text.find('-');
  const auto first = to_position(text.substr(0, dash));
  const auto last = dash == text.npos         ? first
                    : dash + 1 == text.size() ? UINT64_MAX
                                              : to_position(text.substr(dash + 1));
  if (!first || !last) return std::nullopt;
  return Region{std::string(contig), *first, *last};
}

class RegionParser {
 public:
  explicit RegionParser(const std::vector<std::string>& contigs)
      : contigs_(contigs), known_(contigs.begin(), contigs.end()) {}

  std::vector<Region> regions;

  /// A comma parts two regions unless it groups a position's digits or is in a contig's name.
  void add_argument(std::string_view text) {
    if (known_.contains(text)) return add_text(text, "");
    std::string region;
    for (const std::string_view piece : split(text, ',')) {
      const size_t last_number = region.find_last_of(":-,");
      const bool groups_digits =
          last_number != region.npos && region.size() - last_number <= 4 &&
          std::min(piece.find_first_not_of("0123456789"), piece.size()) == 3 &&
          (piece.size() == 3 || piece[3] == '-') && !known_.contains(piece);
      if (!region.empty() && !groups_digits) add_text(std::exchange(region, ""), "");
      region.append(region.empty() ? "" : ",").append(piece);
    }
    add_text(region, "");
  }

  void add_file(const std::string& path) {
    std::string name = path.substr(0, path.size() - (path.ends_with(".gz") ? 3 : 0));
    name = lower_case(name);
    const bool is_bed = name.ends_with(".bed");
    bool may_be_header = true;
    for (ListRow& row : read_list(
             path, {"chrom chr chromosome contig seqnames",
                    "start from beg begin chromstart pos position", "end to stop chromend"})) {
      if (row.line.starts_with('#') || row.line.starts_with("track") ||
          row.line.starts_with("browser"))
        continue;
      if (row.fields.size() == 1 && !known_.contains(row.fields[0])) {
        const std::string whole = row.fields[0];
        row.fields.clear();
        for (const std::string_view word : split(whole, ' ')) {
          if (!word.empty()) row.fields.emplace_back(word);
        }
      }
      const auto has_digit = [](std::string_view text) {
        return text.find_first_of("0123456789") != text.npos;
      };
      const std::string& first = row.fields[0];
      const bool is_header = row.fields.size() > 1 ? !has_digit(row.fields[1]) : is_heading(first);
      if (std::exchange(may_be_header, false) && is_header && !known_.contains(first) &&
          first.find(':') == first.npos)
        continue;
      add_row(row, is_bed);
    }
    if (regions.empty()) warn(path + " names no region, so nothing is selected");
  }

 private:
  static bool is_heading(std::string word) {
    word = lower_case(word);
    return std::set<std::string_view>{"region", "regions", "locus",      "loci",
                                      "chr",    "chrom",   "chromosome", "contig"}
        .contains(word);
  }

  [[noreturn]] static void fail(const std::string& place, const std::string& cause) {
    if (place.empty()) misuse(cause);
    invalid(place + ": " + cause);
  }

  void add(Region region, const std::string& place) {
    if (!known_.contains(region.contig)) {
      refuse_name(place, "contig", region.contig, nearest_name(region.contig, contigs_));
    }
    if (region.last < region.first) {
      fail(place, fmt::format("the region {}:{}-{} ends before it starts", region.contig,
                              region.first, region.last));
    }
    regions.push_back(std::move(region));
  }

  void add_text(std::string_view text, const std::string& place) {
    if (text.starts_with('{') && text.ends_with('}')) {
      return add({std::string(text.substr(1, text.size() - 2))}, place);
    }
    const size_t colon = text.rfind(':');
    std::string_view contig = text.substr(0, colon);
    const bool has_braces = contig.starts_with('{') && contig.ends_with('}');
    if (has_braces) contig = contig.substr(1, contig.size() - 2);
    const auto range = colon == text.npos ? std::nullopt : to_range(contig, text.substr(colon + 1));
    if (known_.contains(text) && range && known_.contains(contig)) {
      fail(place,
           fmt::format(
               "the region {} is ambiguous: write {{{}}} for the contig, or {{{}}}{} for the range",
               quoted(text), text, contig, text.substr(colon)));
    }
    if (!known_.contains(text) && !range && known_.contains(contig)) {
      fail(place, "the region " + quoted(text) + " is not CHROM, CHROM:POS or CHROM:FROM-TO");
    }
    add(known_.contains(text) || !range ? Region{std::string(text)} : *range, place);
  }

  void add_row(const ListRow& row, bool is_bed) {
    const std::vector<std::string>& fields = row.fields;
    if (!known_.contains(fields[0]) && fields[0].find(':') != std::string::npos) {
      // Regions written out: one with grouped digits, several in a row, or one with a label.
      if (fields.size() == 1 || row.line.find(',') == std::string::npos)
        return add_text(fields[0], row.place);
      if (fields[1].find_first_of("0123456789") != fields[1].npos) return add_argument(row.line);
      return add_text(fields[0], row.place);
    }
    if (fields.size() == 1) return add_text(fields[0], row.place);
    const auto first = to_position(fields[1]);
    // A third column that is no number, as in a VCF, is not an end.
    const bool has_end =
        fields.size() > 2 && (is_bed || fields[2].find_first_of("0123456789") == 0);
    const auto last = has_end ? to_position(fields[2]) : first;
    if (!first || !last || (is_bed && !has_end)) {
      fail(row.place,
           quoted(row.line) + " is not CHROM and POS, or CHROM, FROM and TO, in whole numbers");
    }
    if (is_bed && *first == *last) return;
    add({fields[0], *first + is_bed, *last}, row.place);
  }

  const std::vector<std::string>& contigs_;
  std::set<std::string_view> known_;
};

}  // namespace

std::vector<Region> RegionChoice::parse(const std::vector<std::string>& contigs,
                                        const Context& context) const {
  const ContextScope scope(context);
  RegionParser parser(contigs);
  for (const std::string& argument : regions) parser.add_argument(argument);
  if (!file.empty()) parser.add_file(file);
  return std::move(parser.regions);
}

RegionSet RegionChoice::resolve(const MatrixReader& reader, const Context& context) const {
  const ContextScope scope(context);
  if (!is_set()) return {};
  // The header's text is decoded only if the contigs that have records do not settle it.
  try {
    if (file.empty()) return RegionSet(parse(contig_names({}, reader.index())));
  } catch (const Error&) {
  }
  return RegionSet(parse(contig_names(reader.header(), reader.index())));
}

}  // namespace h1fmt::io
