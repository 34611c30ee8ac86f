#include "pangenome/cohort/change.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "graphs/walks/allele_map.hpp"
#include "h1fmt/vcf_header.hpp"

namespace h1fmt {
namespace {

bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }
bool same_base(char a, char b) { return (a | 0x20) == (b | 0x20); }

std::optional<uint64_t> to_number(std::string_view text) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || value >= kPositionLimit)
    return {};
  return value;
}

std::optional<uint64_t> unsigned_length(std::string_view text) {
  return to_number(text.substr(text.starts_with('-')));
}

Change spelled_change(uint64_t begin, std::string_view ref, std::string_view alt) {
  // The end is trimmed first, so that an indel stays where a left-aligned record puts it.
  while (ref.size() > 1 && alt.size() > 1 && same_base(ref.back(), alt.back())) {
    ref.remove_suffix(1);
    alt.remove_suffix(1);
  }
  size_t shared = std::ranges::mismatch(ref, alt, same_base).in1 - ref.begin();
  if (shared == 0 && same_base(ref.back(), alt.back())) {  // Padded on the right, as at POS 1.
    ref.remove_suffix(1);
    alt.remove_suffix(1);
  }
  Change change;
  change.begin = begin + shared;
  change.end = begin + ref.size();
  change.offset = shared;
  change.length = alt.size() - shared;
  if (change.length > 0) {
    change.move = Move::kNode;
  } else if (change.end > change.begin) {
    change.move = Move::kSkip;
  }
  return change;
}

bool is_insertion(std::string_view alt) { return alt == "<INS>" || alt.starts_with("<INS:"); }

/// For each ALT, an insertion's entry in a list with one for each ALT, allele or insertion.
std::vector<std::string_view> entries_of(std::string_view list,
                                         std::span<const std::string_view> alts) {
  std::vector<std::string_view> entries = split(list, ',');
  if (entries.size() == alts.size() + 1) entries.erase(entries.begin());
  if (entries.size() == alts.size()) return entries;
  std::vector<std::string_view> spread(alts.size());
  if (std::cmp_not_equal(entries.size(), std::ranges::count_if(alts, is_insertion))) return spread;
  for (size_t alt = 0, next = 0; alt < alts.size(); ++alt) {
    if (is_insertion(alts[alt])) spread[alt] = entries[next++];
  }
  return spread;
}

bool is_dna(std::string_view text) {
  // NA and NAN are how some tools write a missing value.
  return !text.empty() && text != "NA" && text != "NAN" && text != "NaN" &&
         text.find_first_not_of("ACGTNRYSWKMBDHVacgtnryswkmbdhv") == text.npos;
}

Change symbolic_change(const Record& record, std::string_view name, size_t allele,
                       std::span<const std::string_view> lengths) {
  const auto length = unsigned_length(lengths[std::min(allele, lengths.size() - 1)]);
  const std::string_view type = name.substr(0, name.find(':'));
  Change change;
  change.symbolic = true;
  change.begin = change.end = record.position;
  if (type == "INS") {
    change.move = Move::kNode;
    change.length = length.value_or(0) > 0 ? *length : kUnknownLength;
    return change;
  }
  if (type.starts_with("ALT") && to_number(type.substr(3)) && record.position > 0) {
    // What is left of a spelled allele when sequences are dropped.
    change.move = Move::kNode;
    change.end = --change.begin + record.span;
    change.length = record.types[allele] == AlleleType::kSnv ? record.span : kUnknownLength;
    return change;
  }
  // The record's span is that of its longest allele.
  const uint64_t longest = record.span - 1;
  change.end += lengths.size() > 1 && length ? std::min(*length, longest) : longest;
  if (change.end == change.begin) return change;
  std::optional<uint64_t> copies;
  if (type.starts_with("CN")) copies = to_number(type.substr(type.starts_with("CN=") ? 3 : 2));
  if (type == "DEL") copies = 0;
  if (type == "DUP") copies = 2;
  if (type == "INV") change.move = Move::kInvert;
  if (copies == 0) change.move = Move::kSkip;
  if (copies && *copies > 1 && *copies <= kMaxCopies) {
    change.move = Move::kRepeat;
    change.copies = *copies - 1;
  }
  return change;
}

}  // namespace

std::vector<Change> changes_of(const Record& record, std::span<const std::string_view> alts) {
  const auto is_sequence = [](std::string_view text) {
    return !text.empty() && std::ranges::all_of(text, is_letter);
  };
  const bool has_bases = record.position > 0 && is_sequence(record.ref);
  const auto lengths = split(info_value(record.text.info, "SVLEN"), ',');
  std::vector<Change> changes(alts.size());
  for (size_t i = 0; i < alts.size(); ++i) {
    if (alts[i].starts_with('<') && alts[i].ends_with('>')) {
      changes[i] = symbolic_change(record, alts[i].substr(1, alts[i].size() - 2), i, lengths);
    } else if (has_bases && is_sequence(alts[i])) {
      changes[i] = spelled_change(record.position - 1, record.ref, alts[i]);
    }
  }
  return changes;
}

std::vector<std::string_view> inserted_bases(const Record& record,
                                             std::span<const std::string_view> alts) {
  const std::string_view info = record.text.info;
  const auto lengths = entries_of(info_value(info, "SVLEN"), alts);
  std::vector<std::string_view> found(alts.size());
  // Not Delly's CONSENSUS, which has the flanks too, nor Manta's LEFT_ and RIGHT_SVINSSEQ.
  for (const char* key : {"SEQ", "SVINSSEQ", "INSSEQ"}) {
    const auto entries = entries_of(info_value(info, key), alts);
    for (size_t i = 0; i < alts.size(); ++i) {
      const std::string_view bases = entries[i];
      const uint64_t length = unsigned_length(lengths[i]).value_or(0);
      // Callers' lengths are estimates, but under half is only the part that they could assemble.
      if (!is_insertion(alts[i]) || !found[i].empty() || !is_dna(bases) ||
          2 * bases.size() < length)
        continue;
      const bool has_padding =
          length > 0 && bases.size() == length + 1 && !record.ref.empty() &&
          (same_base(record.ref[0], bases[0]) || same_base(record.ref[0], 'N'));
      found[i] = bases.substr(has_padding);
    }
  }
  return found;
}

std::map<std::string, uint64_t> declared_lengths(std::string_view header) {
  const VcfHeader model(std::string(header) + "\n");
  std::map<std::string, uint64_t> lengths;
  for (const std::string& contig : model.ids("contig")) {
    if (const uint64_t length = model.contig_length(contig)) lengths.emplace(contig, length);
  }
  return lengths;
}

}  // namespace h1fmt
