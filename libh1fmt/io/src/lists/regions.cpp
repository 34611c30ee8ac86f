#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "h1fmt/edit.hpp"
#include "h1fmt/io/selection.hpp"
#include "lists/lists.hpp"
#include "lists/region_parser.hpp"

namespace h1fmt::io {
namespace {

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (size_t at = 0; (at = text.find(from, at)) != text.npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// FROM-TO, FROM- or POS. Papers write an en dash, and GenBank two dots.
std::optional<Region> to_range(std::string_view contig, std::string_view written) {
  const std::string plain =
      replaced(replaced(std::string(written), "\xe2\x80\x93", "-"), "..", "-");
  const std::string_view text = plain;
  const auto position = [](std::string_view number) {
    // What follows a space is a label, and no group of digits.
    number = trimmed(number);
    return number.find(' ') == number.npos ? to_position(number) : std::nullopt;
  };
  const size_t dash = text.find('-');
  const auto first = position(text.substr(0, dash));
  const auto last = dash == text.npos         ? first
                    : dash + 1 == text.size() ? UINT64_MAX
                                              : position(text.substr(dash + 1));
  if (!first || !last) return std::nullopt;
  return Region{std::string(contig), *first, *last};
}

[[noreturn]] void fail(const std::string& place, const std::string& cause) {
  if (place.empty()) misuse(cause);
  invalid(place + ": " + cause);
}

/// Without the marks that group its digits in threes, if they do.
std::string ungrouped(std::string_view text) {
  std::string marked(text);
  // The last three are a typographic apostrophe and two no-break spaces.
  for (const char* mark : {" ", "'", "_", "\xe2\x80\x99", "\xc2\xa0", "\xe2\x80\xaf"}) {
    marked = replaced(std::move(marked), mark, ",");
  }
  // One point could be a decimal point; two cannot.
  if (std::ranges::count(marked, '.') > 1) marked = replaced(std::move(marked), ".", ",");
  const auto groups = split(marked, ',');
  std::string plain(groups[0]);
  for (size_t i = 1; i < groups.size(); ++i) {
    if (groups[i].substr(0, groups[i].find('.')).size() != 3) return std::string(text);
    plain += groups[i];
  }
  return plain;
}

}  // namespace

std::optional<uint64_t> to_position(std::string_view text) {
  constexpr double kLargestExact = 1e15;
  std::string plain = is_digits(text) ? std::string(text) : ungrouped(text);
  std::ranges::replace(plain, ',', '.');
  const char* const end = plain.data() + plain.size();
  uint64_t value = 0;
  const auto [stop, error] = std::from_chars(plain.data(), end, value);
  if (error != std::errc()) return std::nullopt;
  if (stop == end) return value;
  // 1.200 could be a thousand and two hundred, so a fraction needs an exponent or has to be .0.
  const std::string_view rest(stop, end);
  double real = 0;
  if ((rest.find_first_of("eE") == rest.npos && rest != ".0" && rest != ".00") ||
      std::from_chars(plain.data(), end, real).ptr != end || real > kLargestExact) {
    return std::nullopt;
  }
  value = static_cast<uint64_t>(real);
  return static_cast<double>(value) == real ? std::optional(value) : std::nullopt;
}

bool is_written_region(std::string_view text) {
  const size_t colon = text.rfind(':');
  return colon != text.npos && colon > 0 && to_range("", text.substr(colon + 1));
}

RegionParser::RegionParser(const std::vector<std::string>& contigs)
    : contigs_(contigs), known_(contigs.begin(), contigs.end()) {}

std::vector<std::string> RegionParser::split_regions(std::string_view text) const {
  if (has(text)) return {std::string(text)};
  // A comma parts two regions unless it groups a position's digits.
  std::vector<std::string> regions(1);
  for (const std::string_view piece : split(text, ',')) {
    const std::string& region = regions.back();
    const size_t last_number = region.find_last_not_of("0123456789");
    const size_t digits = std::min(piece.find_first_not_of("0123456789"), piece.size());
    const bool groups_digits =
        region.find(':') != region.npos && region.size() - last_number <= 4 && digits == 3 &&
        !has(piece) && !piece.substr(digits).starts_with(':') && to_range("", piece).has_value();
    if (!region.empty() && !groups_digits) regions.emplace_back();
    regions.back().append(regions.back().empty() ? "" : ",").append(piece);
  }
  return regions;
}

void RegionParser::add(Region region, const std::string& place) {
  if (!has(region.contig) && !skips_unknown) {
    refuse_name(place, "contig", region.contig, nearest_name(region.contig, contigs_));
  }
  if (region.last < region.first) {
    fail(place, fmt::format("the region {}:{}-{} ends before it starts", region.contig,
                            region.first, region.last));
  }
  if (has(region.contig)) return regions_.push_back(std::move(region));
  skipped_.add(region.contig);
  first_places_.try_emplace(region.contig, place);
}

void RegionParser::add_text(std::string_view text, const std::string& place) {
  if (text.starts_with('{') && text.ends_with('}')) {
    return add({std::string(text.substr(1, text.size() - 2))}, place);
  }
  const size_t colon = text.rfind(':');
  std::string_view contig = text.substr(0, colon);
  const bool has_braces = contig.starts_with('{') && contig.ends_with('}');
  if (has_braces) contig = contig.substr(1, contig.size() - 2);
  const auto range = colon == text.npos ? std::nullopt : to_range(contig, text.substr(colon + 1));
  if (has(text) && range && has(contig)) {
    fail(place,
         fmt::format(
             "the region {} is ambiguous: write {{{}}} for the contig, or {{{}}}{} for the range",
             quoted(text), text, contig, text.substr(colon)));
  }
  // A region that is only misspelled must not be skipped as if it were another contig.
  const std::string_view start = text.substr(0, text.find_first_of(":- \t,;"));
  if (!has(text) && !(range && has(contig)) && (has(contig) || (skips_unknown && has(start)))) {
    fail(place, "the region " + quoted(text) + " is not CHROM, CHROM:POS or CHROM:FROM-TO");
  }
  add(has(text) || !range ? Region{std::string(text)} : *range, place);
}

std::vector<Region> RegionParser::finish() {
  if (skipped_.empty()) return std::move(regions_);
  std::map<std::string, std::string_view> by_stem;
  for (const std::string& contig : contigs_) by_stem.try_emplace(contig_stem(contig), contig);
  const std::string skipped = skipped_.describe("contig");
  for (const std::string& name : skipped_.names()) {
    const auto twin = by_stem.find(contig_stem(name));
    if (twin == by_stem.end()) continue;
    if (regions_.empty())
      refuse_name(first_places_[name], "contig", name, std::string(twin->second));
    warn(fmt::format("{}; it has {}, which is not taken for {}", skipped, quoted(twin->second),
                     quoted(name)));
    return std::move(regions_);
  }
  note(skipped + (regions_.empty() ? "; no region is left" : ""));
  return std::move(regions_);
}

std::vector<Region> RegionChoice::parse(const std::vector<std::string>& contigs,
                                        const Context& context) const {
  const ContextScope scope(context);
  RegionParser parser(contigs);
  parser.skips_unknown = skips_unknown;
  for (const std::string& argument : regions) {
    for (const std::string& region : parser.split_regions(argument)) parser.add_text(region, "");
  }
  parser.skips_unknown = true;
  if (!file.empty()) read_regions(file, parser);
  return parser.finish();
}

RegionSet RegionChoice::resolve(const MatrixReader& reader, const Context& context) const {
  const ContextScope scope(context);
  if (!is_set()) return {};
  // The header's text is decoded only if the contigs that have records do not settle it.
  try {
    if (file.empty())
      return RegionSet(RegionChoice{regions}.parse(contig_names({}, reader.index())));
  } catch (const Error&) {
  }
  return RegionSet(parse(contig_names(reader.header(), reader.index())));
}

}  // namespace h1fmt::io
