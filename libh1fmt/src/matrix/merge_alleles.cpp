#include "matrix/merge_alleles.hpp"

#include <algorithm>
#include <map>

#include "matrix/names.hpp"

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
  return covers_its_length(alt) ? std::to_string(record.span - 1) : "";
}

AltIdentity identify_bases(std::string_view ref, std::string_view alt) {
  // Bases after the change are there only for the sake of the record's other alleles.
  while (ref.size() > 1 && alt.size() > 1 && ref.back() == alt.back()) {
    ref.remove_suffix(1);
    alt.remove_suffix(1);
  }
  const auto [shorter, longer] =
      ref.size() < alt.size() ? std::pair(ref, alt) : std::pair(alt, ref);
  const AltKind kind = ref.size() == alt.size() ? AltKind::kSubstitution
                       : longer.starts_with(shorter) || longer.ends_with(shorter)
                           ? AltKind::kIndel
                           : AltKind::kComplex;
  return {kind, std::string(ref).append("\t").append(alt)};
}

std::string excerpt(std::string_view text, std::string_view other) {
  constexpr size_t kLongest = 40;
  if (text.size() <= kLongest) return std::string(text);
  const size_t shared = std::ranges::mismatch(text, other).in1 - text.begin();
  const size_t start = text == other || shared < kLongest ? 0 : shared - kLongest / 2;
  return (start > 0 ? "(" + std::to_string(start) + " more)" : "") +
         std::string(text.substr(start, kLongest)) +
         (start + kLongest < text.size()
              ? "(" + std::to_string(text.size() - start - kLongest) + " more)"
              : "");
}

}  // namespace

std::vector<AltIdentity> identify_alts(const Record& record) {
  const std::string ref = upper_case(record.ref), alts = upper_case(record.alt);
  std::vector<std::string_view> lengths;
  std::vector<AltIdentity> found;
  for (const std::string_view alt : alt_alleles(alts)) {
    if (alt == "<*>" || alt == "<NON_REF>" || alt == "*") {
      found.push_back({alt == "*" ? AltKind::kOverlap : AltKind::kUnspecified, std::string(alt)});
    } else if (alt.find('<') != alt.npos || names_a_join(alt)) {
      if (lengths.empty()) lengths = split(info_value(record.text.info, "SVLEN"), ',');
      const std::string_view svlen = lengths[std::min(found.size(), lengths.size() - 1)];
      found.push_back(
          {AltKind::kEvent, std::string(alt) + "\t" + event_length(record, alt, svlen)});
    } else {
      found.push_back(identify_bases(ref, alt));
    }
  }
  if (found.size() < 2) return found;
  std::map<std::string, size_t> seen;
  for (AltIdentity& alt : found) {
    if (const size_t before = seen[alt.key]++) alt.key += "\t" + std::to_string(before);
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
  std::string scope = std::to_string(record.span);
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
  }
  return scope;
}

std::string name_beside(const Record& record, const Record& other) {
  std::string name = record.contig + ":" + std::to_string(record.position) + ":" +
                     excerpt(record.ref, other.ref) + ":" + excerpt(record.alt, other.alt);
  std::string details;
  for (const char* key : {"END", "SVLEN", "CHR2", "POS2", "END2", "STRANDS", "CT", "MATEID"}) {
    const std::string_view value = info_value(record.text.info, key);
    if (value.empty()) continue;
    details.append(details.empty() ? "" : ";").append(key).append("=");
    details += excerpt(value, info_value(other.text.info, key));
  }
  return details.empty() ? name : name + " (" + details + ")";
}

}  // namespace h1fmt
