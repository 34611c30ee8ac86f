#include "h1fmt/alleles.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <unordered_map>

#include "variants/info.hpp"
#include "variants/names.hpp"

namespace h1fmt {
namespace {

bool names_a_join(std::string_view alt) {
  return alt.find_first_of("[]") != alt.npos || alt.starts_with('.') || alt.ends_with('.');
}

/// Whether the allele's length is that of the reference that it covers.
bool covers_its_length(std::string_view alt) {
  return alt.starts_with("<DEL") || alt.starts_with("<DUP") || alt.starts_with("<INV") ||
         alt.starts_with("<CN");
}

/// Without the sign, which VCF 4.4 took from deletions.
std::string event_length(const Record& record, std::string_view alt, std::string_view svlen) {
  if (svlen.starts_with('-') || svlen.starts_with('+')) svlen.remove_prefix(1);
  if (!svlen.empty() && svlen != ".") return std::string(svlen);
  if (covers_its_length(alt)) return std::to_string(record.span - 1);
  return std::string(info_value(record.text.info, "INSLEN"));  // As Delly has it.
}

/// Whether the alleles' own lengths tell where the record ends, so that END adds nothing.
bool lengths_imply_end(const Record& record) {
  const std::vector<std::string_view> alts = alt_alleles(record.alt);
  const auto lengths = split(info_value(record.text.info, "SVLEN"), ',');
  const auto is_known = [](std::string_view length) { return !is_unknown(length); };
  if (alts.size() > 1 &&
      (lengths.size() != alts.size() || !std::ranges::all_of(lengths, is_known))) {
    return false;
  }
  const auto reaches_end = [&](std::string_view length) {
    return event_length(record, alts[0], length) == std::to_string(record.span - 1);
  };
  return std::ranges::all_of(alts, covers_its_length) && std::ranges::any_of(lengths, reaches_end);
}

/// A number in one spelling, and anything else in capitals.
std::string plain_values(std::string_view list) {
  std::string plain;
  for (const std::string_view value : split(list, ',')) {
    const std::optional<double> number = to_number<double>(value);
    plain.append(number ? decimal(*number) : upper_case(value)).push_back(',');
  }
  return is_unknown(plain) ? "" : plain;
}

/// One allele's RUS, RUL, RUC and RB, with what the others imply filled in (VCF 4.5, section 5.7).
std::string plain_repeats(const std::array<std::string_view, 4>& lists) {
  std::array<std::vector<std::string_view>, 4> values;
  size_t repeats = 0;
  for (size_t i = 0; i < lists.size(); ++i) {
    values[i] = split(lists[i], ',');
    repeats = std::max(repeats, values[i].size());
  }
  for (auto& list : values) list.resize(repeats, ".");
  std::string plain;
  for (size_t i = 0; i < repeats; ++i) {
    const std::string_view unit = is_unknown(values[0][i]) ? "" : values[0][i];
    const double length = to_number<double>(values[1][i]).value_or(unit.size());
    const double bases =
        to_number<double>(values[3][i])
            .value_or(std::round(length * to_number<double>(values[2][i]).value_or(0)));
    const double count = to_number<double>(values[2][i]).value_or(length > 0 ? bases / length : 0);
    plain += upper_case(unit) + ":" + decimal(length) + ":" + decimal(count) + ":" +
             decimal(bases) + ",";
  }
  return plain;
}

/// Adds to the keys of events their lengths, their copy numbers and their repeats.
void add_event_details(const Record& record, std::span<AltIdentity> identities) {
  const std::string_view info = record.text.info;
  const std::string capitals = upper_case(record.alt);
  const std::vector<std::string_view> alts = alt_alleles(capitals);
  const auto lengths = split(info_value(info, "SVLEN"), ',');
  const auto copies = split(info_value(info, "CN"), ',');
  std::vector<std::vector<std::string>> repeats;
  for (const char* key : {"RUS", "RUL", "RUC", "RB", "RUB"}) {
    const std::string_view list = info_value(info, key);
    auto& groups = repeats.emplace_back();
    if (!is_unknown(list)) groups = values_by_alt(record, key, list);
    // A list of the wrong length still tells two records apart.
    groups.resize(alts.size(), std::string(groups.empty() ? list : ""));
  }
  for (size_t i = 0; i < alts.size(); ++i) {
    if (identities[i].kind != AltKind::kEvent) continue;
    std::string& key = identities[i].key;
    key += "\t" + event_length(record, alts[i], lengths[std::min(i, lengths.size() - 1)]);
    const std::string count = plain_values(copies[std::min(i, copies.size() - 1)]);
    // A duplication has two copies unless it says otherwise.
    if (alts[i].starts_with("<CNV") || (alts[i].starts_with("<DUP") && count != "2,")) {
      key += count.empty() ? "" : "\t" + count;
    }
    // ExpansionHunter's <STR12> counts the record's unit.
    if (alts[i].starts_with("<STR")) key += "\t" + plain_values(info_value(info, "RU"));
    if (alts[i] != "<CNV:TR>") continue;
    key += "\t" + plain_repeats({repeats[0][i], repeats[1][i], repeats[2][i], repeats[3][i]}) +
           plain_values(repeats[4][i]);
  }
}

}  // namespace

size_t trim_shared_bases(std::string_view& ref, std::string_view& alt, size_t least) {
  const auto can_trim = [&] { return std::min(ref.size(), alt.size()) > least; };
  const auto same = [](char a, char b) { return (a | 0x20) == (b | 0x20); };
  while (can_trim() && same(ref.back(), alt.back())) {
    ref.remove_suffix(1);
    alt.remove_suffix(1);
  }
  size_t skipped = 0;
  for (; can_trim() && same(ref.front(), alt.front()); ++skipped) {
    ref.remove_prefix(1);
    alt.remove_prefix(1);
  }
  return skipped;
}

AltIdentity identify_spelling(uint64_t position, std::string_view ref, std::string_view alt) {
  AltKind kind = AltKind::kEvent;
  if (alt == "*") {
    kind = AltKind::kOverlap;
  } else if (alt == "<*>" || equal_ignoring_case(alt, "<NON_REF>")) {
    kind = AltKind::kUnspecified;
  } else if (alt.find('<') == alt.npos && !names_a_join(alt)) {
    position += trim_shared_bases(ref, alt);
    const auto [shorter, longer] =
        std::minmax(ref, alt, [](auto a, auto b) { return a.size() < b.size(); });
    const bool only_adds =
        equal_ignoring_case(shorter, longer.substr(0, shorter.size())) ||
        equal_ignoring_case(shorter, longer.substr(longer.size() - shorter.size()));
    kind = ref.size() == alt.size() ? AltKind::kSubstitution
           : only_adds              ? AltKind::kIndel
                                    : AltKind::kComplex;
  }
  // For the others REF only marks the place, and callers often write N for it.
  return {kind, position,
          std::to_string(position) + ":" + upper_case(is_bases(kind) ? ref : "") + ":" +
              upper_case(alt)};
}

std::vector<AltIdentity> identify_alts(const Record& record) {
  std::vector<AltIdentity> found;
  for (const std::string_view alt : alt_alleles(record.alt)) {
    found.push_back(identify_spelling(record.position, record.ref, alt));
  }
  if (std::ranges::count(found, AltKind::kEvent, &AltIdentity::kind) > 0) {
    add_event_details(record, found);
  }
  if (found.size() < 2) return found;
  std::unordered_map<std::string, size_t> seen;
  for (AltIdentity& alt : found) {
    if (const size_t before = seen[alt.key]++) alt.key += "\n" + std::to_string(before);
  }
  return found;
}

std::string record_scope(const Record& record, const std::vector<AltIdentity>& alts) {
  const auto is_unspecified = [](const AltIdentity& alt) {
    return alt.kind == AltKind::kUnspecified;
  };
  if (std::ranges::count(alts, AltKind::kEvent, &AltIdentity::kind) == 0) {
    const bool is_block =
        record.span > record.ref.size() && std::ranges::all_of(alts, is_unspecified);
    return is_block ? "block " + std::to_string(record.span) : "";
  }
  const std::string_view info = record.text.info;
  std::string scope = lengths_imply_end(record) ? "event" : std::to_string(record.span);
  const auto add = [&](std::string_view key, std::string_view implied = {}) {
    const std::string_view value = info_value(info, key);
    if (value.empty() || value == "." || value == implied) return false;
    scope.append(";").append(key).append("=").append(value);
    return true;
  };
  bool has_mate = add("END", std::to_string(record.position + record.span - 1));
  has_mate |= add("CHR2", record.contig);
  for (const char* key : {"POS2", "END2"}) has_mate |= add(key);
  if (std::ranges::any_of(alt_alleles(record.alt), names_a_join)) {
    // Such an ALT repeats REF, and so cannot follow it into a longer one.
    scope.append(";").append(upper_case(record.ref));
  } else if (record.alt.starts_with("<BND") || record.alt.starts_with("<TRA")) {
    for (const char* key : {"STRANDS", "CT"}) add(key);
    // Each file names its records in its own way, so this counts only if nothing else does.
    if (!has_mate) add("MATEID");
  } else if (record.alt.starts_with("<INV")) {
    // Delly reports each of an inversion's two joins.
    add("CT");
  }
  return scope;
}

}  // namespace h1fmt
