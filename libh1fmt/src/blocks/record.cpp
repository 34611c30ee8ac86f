#include "h1fmt/record.hpp"

#include <algorithm>
#include <charconv>
#include <utility>

#include "base/bytes.hpp"
#include "blocks/origin.hpp"
#include "h1fmt/fields.hpp"
#include "h1fmt/io.hpp"
#include "tiles/sample_fields.hpp"

namespace h1fmt {
namespace {

constexpr size_t kStructuralBases = 50;

bool same_base(char a, char b) { return (a | 0x20) == (b | 0x20); }

bool is_breakend(std::string_view alt) {
  return std::ranges::any_of(alt, [](char c) { return c == '[' || c == ']'; }) ||
         (alt.size() > 1 && (alt.front() == '.' || alt.back() == '.'));
}

AlleleType classify(std::string_view ref, std::string_view alt, bool has_svtype) {
  if (alt == "*" || alt == "<*>" || alt == "<NON_REF>") return AlleleType::kOther;
  if (has_svtype || alt.find('<') != std::string_view::npos || is_breakend(alt)) {
    return AlleleType::kStructural;
  }
  if (ref.size() == alt.size()) {
    size_t changed = 0;
    for (size_t i = 0; i < ref.size(); ++i) changed += !same_base(ref[i], alt[i]);
    if (changed >= kStructuralBases) return AlleleType::kStructural;
    return changed == 1 ? AlleleType::kSnv : AlleleType::kOther;
  }
  const size_t shorter = std::min(ref.size(), alt.size());
  size_t shared = 0;
  while (shared < shorter && same_base(ref[shared], alt[shared])) ++shared;
  for (size_t i = 1; shared < shorter && same_base(ref[ref.size() - i], alt[alt.size() - i]); ++i) {
    ++shared;
  }
  return std::max(ref.size(), alt.size()) - shared >= kStructuralBases ? AlleleType::kStructural
                                                                       : AlleleType::kIndel;
}

/// 0 unless all of `text` is a number that a position can be.
uint64_t to_length(std::string_view text) {
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() && value < kPositionLimit - 1
             ? value
             : 0;
}

/// The greatest FORMAT/LEN of any sample.
uint64_t longest_reference_block(const Record& record) {
  const size_t place = format_place(record.text.format, "LEN");
  if (place == SIZE_MAX) return 0;
  const size_t samples =
      record.fields ? record.fields->samples : std::ranges::count(record.text.samples, '\t') + 1;
  FieldTexts lengths;
  read_field(record, samples, place, lengths);
  uint64_t longest = 0;
  for (size_t i = 0; i < samples; ++i) longest = std::max(longest, to_length(lengths[i]));
  return longest;
}

uint64_t checksum_of(std::span<const AlleleType> types) {
  return checksum({reinterpret_cast<const char*>(types.data()), types.size()});
}

}  // namespace

std::string MatrixHeader::full_text() const {
  std::string whole = text;
  for (const std::string& sample : samples) whole.append("\t").append(sample);
  return whole + line_end;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
    end = text.find(separator);
    pieces.push_back(text.substr(0, end));
  }
  return pieces;
}

std::vector<std::string_view> alt_alleles(std::string_view alt) {
  return alt == "." || alt.empty() ? std::vector<std::string_view>() : split(alt, ',');
}

std::string_view info_value(std::string_view info, std::string_view key) {
  for (size_t at = info.find(key); at != std::string_view::npos; at = info.find(key, at + 1)) {
    const std::string_view rest = info.substr(at + key.size());
    if (at > 0 && info[at - 1] != ';') continue;
    if (rest.empty() || rest[0] == ';') return rest.substr(0, 0);
    if (rest[0] == '=') return rest.substr(1, rest.find(';') - 1);
  }
  return {};
}

void describe(Record& record) {
  const std::string_view info = record.text.info;
  const std::string_view svtype = info_value(info, "SVTYPE");
  const uint64_t end = to_length(info_value(info, "END"));
  const std::string_view mate_contig = end > record.position ? info_value(info, "CHR2") : "";
  // For a breakend or a translocation, callers put the mate's position in END.
  bool end_is_elsewhere = svtype == "BND" || (!mate_contig.empty() && mate_contig != record.contig);
  record.span = std::max<size_t>(record.ref.size(), 1);
  record.types.clear();
  std::vector<std::string_view> lengths;
  const std::string_view alts = record.alt == "." ? "" : std::string_view(record.alt);
  for (size_t begin = 0; !alts.empty() && begin <= alts.size();) {
    const std::string_view alt = alts.substr(begin, alts.find(',', begin) - begin);
    begin += alt.size() + 1;
    end_is_elsewhere |= is_breakend(alt);
    if (alt.starts_with("<DEL") || alt.starts_with("<DUP") || alt.starts_with("<INV") ||
        alt.starts_with("<CN")) {
      if (lengths.empty()) lengths = split(info_value(info, "SVLEN"), ',');
      std::string_view length = lengths[std::min(record.types.size(), lengths.size() - 1)];
      if (length.starts_with('-')) length.remove_prefix(1);
      record.span = std::max(record.span, to_length(length) + 1);
    }
    if (alt == "<*>" || alt == "<NON_REF>") {
      record.span = std::max(record.span, longest_reference_block(record));
    }
    record.types.push_back(classify(record.ref, alt, svtype.data() != nullptr));
  }
  if (end > record.position && !end_is_elsewhere)
    record.span = std::max(record.span, end - record.position + 1);
}

void note_origin(Record& record) {
  const uint64_t span = record.span;
  std::vector<AlleleType> types = std::move(record.types);
  describe(record);
  record.origin = {span, record.span, checksum_of(types), checksum_of(record.types)};
  record.span = span;
  record.types = std::move(types);
}

void refresh(Record& record) {
  const Record::Origin then = std::exchange(record.origin, {});
  if (record.span == 0) return describe(record);
  if (then.span == 0) return;
  const uint64_t span = record.span;
  std::vector<AlleleType> types = std::move(record.types);
  describe(record);
  // What was stored may say more than the text does, as it does once sequences are dropped. So it
  // gives way only to an edit that changes what the text says.
  if (span != then.span || record.span == then.described_span) record.span = span;
  if (checksum_of(types) != then.types || checksum_of(record.types) == then.described_types) {
    record.types = std::move(types);
  }
}

uint64_t text_hash(std::span<const Record> records) {
  std::string hashes;
  for (const Record& record : records) {
    if (record.text_hash == 0) return 0;
    put_fixed(hashes, record.text_hash, 8);
  }
  return checksum(hashes);
}

}  // namespace h1fmt
