#include "vcf/vcf_line.hpp"

#include <array>
#include <charconv>
#include <vector>

#include "h1fmt/fields.hpp"
#include "h1fmt/io.hpp"
#include "streams/text_hash.hpp"
#include "vcf/call_parser.hpp"
#include "vcf/reference_calls.hpp"

namespace h1fmt::io {
namespace {

/// For calls of two bytes a slot: copy the line without carriers, then patch it.
void append_regular_calls(std::string& out, const Genotypes& calls, size_t samples) {
  const size_t start = out.size();
  out += reference_calls(samples, calls.ploidy, calls.phased);
  char* const slots = &out[start];
  char digit = '1';
  for (const Row& row : calls.alleles) {
    row.for_each([slots, digit](size_t slot) { slots[2 * slot + 1] = digit; });
    ++digit;
  }
  calls.missing.for_each([&](size_t slot) {
    slots[2 * slot + 1] = '.';
    if (slots[2 * slot] != '\t') slots[2 * slot] = calls.missing_phased ? '|' : '/';
  });
  calls.other_phase.for_each([&](size_t slot) {
    if (slots[2 * slot] != '\t') slots[2 * slot] ^= '|' ^ '/';
  });
}

/// Any calls, slot by slot, each behind a tab. `starts` gets where each begins and the last ends.
void spell_calls(const Genotypes& calls, size_t samples, std::string& text,
                 std::vector<uint32_t>& starts) {
  constexpr uint32_t kMissing = UINT32_MAX, kAbsent = UINT32_MAX - 1;
  struct Slot {
    uint32_t allele;
    char mark;
    bool leads = false;
  };
  thread_local std::vector<Slot> kept;
  kept.assign(samples * calls.ploidy, {0, calls.phased ? '|' : '/'});
  Slot* const slots = kept.data();
  for (uint32_t i = 0; i < calls.alleles.size(); ++i) {
    calls.alleles[i].for_each([&](size_t slot) { slots[slot].allele = i + 1; });
  }
  calls.missing.for_each([&](size_t slot) {
    slots[slot] = {kMissing, calls.missing_phased ? '|' : '/'};
  });
  calls.absent.for_each([&](size_t slot) { slots[slot].allele = kAbsent; });
  calls.other_phase.for_each([&](size_t slot) { slots[slot].mark ^= '|' ^ '/'; });
  calls.leading_mark.for_each([&](size_t slot) { slots[slot].leads = true; });

  const size_t digits = std::to_string(calls.alleles.size()).size(), ploidy = calls.ploidy;
  text.resize(samples + kept.size() * (1 + digits));
  starts.resize(samples + 1);
  char* const begin = text.data();
  char* out = begin;
  uint32_t* start = starts.data();
  for (size_t sample = 0; sample < samples; ++sample) {
    *start++ = out - begin;
    *out++ = '\t';
    for (size_t i = 0; i < ploidy; ++i) {
      const Slot slot = slots[sample * ploidy + i];
      // Without a branch on what is absent, which goes by a sample's sex and so by chance.
      const bool is_there = slot.allele != kAbsent;
      *out = slot.mark;
      out += is_there & ((i > 0) | slot.leads);
      *out = slot.allele == kMissing ? '.' : static_cast<char>('0' + slot.allele);
      if (slot.allele - 10 < kAbsent - 10)
        out = std::to_chars(out, out + digits, slot.allele).ptr - 1;
      out += is_there;
    }
  }
  text.resize(*start = out - begin);
}

bool is_regular(const Genotypes& calls) {
  return calls.ploidy > 0 && calls.alleles.size() < 10 && calls.absent.empty() &&
         calls.leading_mark.empty();
}

/// Puts each sample's call into its text, where that has an empty field for it.
void append_with_calls(std::string& out, std::string_view rest, size_t samples,
                       const CallTexts& calls, size_t call_bytes) {
  const size_t before = out.size();
  out.resize(before + samples + rest.size() + call_bytes);
  char* to = out.data() + before;
  for (size_t sample = 0; sample < samples; ++sample) {
    std::string_view cell = rest.substr(0, rest.find('\t'));
    rest.remove_prefix(std::min(rest.size(), cell.size() + 1));
    *to++ = '\t';
    size_t at = 0, reached = 0;
    for (; reached < calls.place && at < cell.size(); ++at) reached += cell[at] == ':';
    if (reached == calls.place && (at == cell.size() || cell[at] == ':')) {
      to = calls.print(std::copy_n(cell.data(), at, to), sample);
      cell.remove_prefix(at);
    }
    to = std::copy_n(cell.data(), cell.size(), to);
  }
  out.resize(to - out.data());
}

void append_samples(std::string& out, const Record& record, size_t samples) {
  const Genotypes& calls = record.genotypes;
  const size_t field = genotype_field(record.text.format);
  const bool has_only_calls = !record.fields && field == 0 && record.text.samples.empty();
  if (has_only_calls && is_regular(calls)) return append_regular_calls(out, calls, samples);
  thread_local std::string text;
  thread_local std::vector<uint32_t> starts;
  text.clear();
  CallTexts texts{.place = field, .stride = 2 * calls.ploidy};
  if (field != SIZE_MAX && is_regular(calls)) {
    append_regular_calls(text, calls, samples);
  } else if (field != SIZE_MAX) {
    spell_calls(calls, samples, text, starts);
    texts.starts = starts.data();
  }
  if (has_only_calls) return void(out += text);
  texts.text = text.append(CallTexts::kSlack, '\0').data();
  if (record.fields) return append_columns(out, *record.fields, texts);
  append_with_calls(out, record.text.samples, samples, texts, text.size());
}

/// The columns before the samples'.
class SiteColumns {
 public:
  SiteColumns(const Record& record, size_t samples)
      : columns_{record.contig,      record.text.position, record.id,
                 record.ref,         record.alt,           record.text.qual,
                 record.text.filter, record.text.info,     record.text.format},
        count_(columns_.size() - (samples == 0)) {
    if (!record.text.position.empty()) return;
    columns_[1] = {digits_, std::to_chars(digits_, std::end(digits_), record.position).ptr};
  }
  SiteColumns(const SiteColumns&) = delete;

  std::span<const std::string_view> all() const { return {columns_.data(), count_}; }
  /// With the tabs between them.
  size_t bytes() const {
    size_t size = count_ - 1;
    for (const std::string_view column : all()) size += column.size();
    return size;
  }

 private:
  char digits_[20];
  std::array<std::string_view, 9> columns_;
  size_t count_;
};

void append_rest(std::string& out, const Record& record, size_t samples) {
  if (samples > 0) append_samples(out, record, samples);
  if (record.text.line_end.size() == 1) return out.push_back(record.text.line_end[0]);
  out += record.text.line_end;
}

/// Hashes the columns where they lie, since a copy could double the memory that is held.
uint64_t hash_long_line(const Record& record, size_t samples) {
  TextHash hash;
  std::string rest;
  const SiteColumns columns(record, samples);
  for (const std::string_view& column : columns.all()) {
    if (&column != columns.all().data()) hash.add("\t");
    hash.add(column);
  }
  append_rest(rest, record, samples);
  hash.add(rest);
  return hash.value();
}

}  // namespace

void append_vcf_line(std::string& out, const Record& record, size_t samples) {
  const SiteColumns columns(record, samples);
  // Growing the line once takes half as long as appending each column.
  size_t at = out.size();
  out.append(columns.bytes(), '\t');
  for (const std::string_view column : columns.all()) {
    char* const to = out.data() + at;
    column.size() == 1 ? void(*to = column[0]) : void(column.copy(to, column.size()));
    at += column.size() + 1;
  }
  append_rest(out, record, samples);
}

void hash_records(std::span<Record> records, size_t samples) {
  constexpr size_t kLongBytes = size_t{1} << 16;
  std::string line;
  for (Record& record : records) {
    if (record.text_hash != 0) continue;
    if (SiteColumns(record, samples).bytes() > kLongBytes) {
      record.text_hash = hash_long_line(record, samples);
      continue;
    }
    line.clear();
    append_vcf_line(line, record, samples);
    record.text_hash = checksum(line);
  }
}

}  // namespace h1fmt::io
