// Reads and changes a record's INFO. AC and AN are written here and nowhere else.
#pragma once

#include <charconv>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/record.hpp"

namespace h1fmt {

/// Nothing unless all of the text is such a number.
template <class Number>
std::optional<Number> to_number(std::string_view text) {
  Number value{};
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return error == std::errc() && stop == end ? std::optional(value) : std::nullopt;
}

/// With 15 digits, which hide the error of a sum.
std::string decimal(double value);

/// Whether a value, or a list of them, says nothing.
inline bool is_unknown(std::string_view list) { return list.find_first_not_of(".,") == list.npos; }

/// Replaces the key's value, or adds the key at the end. An empty value removes the key.
void set_info(std::string& info, std::string_view key, std::string_view value);

/// Cuts the `list` of a key of structural variants into each ALT allele's values, joined by commas
/// (VCF 4.5, section 3): two for CIPOS and its kin, four for MEINFO, and for the keys of repeats as
/// many as RN says. Without a list they are all `.`, and those of RN are the ones implied. Empty
/// for another key, or a list of the wrong length.
std::vector<std::string> values_by_alt(const Record& record, std::string_view key,
                                       std::string_view list);

/// For each allele of a record, REF first, the haplotypes that have it.
using AlleleCounts = std::vector<uint64_t>;

AlleleCounts count_alleles(const Genotypes& calls);

/// What INFO says. Empty unless it has AN, and an AC for each ALT allele, and they add up.
AlleleCounts stated_counts(std::string_view info, size_t alts);

/// Sets AC and AN: both if it `adds`, or else those that INFO has.
void set_counts(std::string& info, const AlleleCounts& counts, bool adds);

}  // namespace h1fmt
