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

/// Any calls, slot by slot.
class CallSpeller {
 public:
  explicit CallSpeller(const Genotypes& calls, size_t samples) : ploidy_(calls.ploidy) {
    slots_.assign(samples * ploidy_, {0, calls.phased ? '|' : '/'});
    for (uint32_t i = 0; i < calls.alleles.size(); ++i) {
      calls.alleles[i].for_each([&](size_t slot) { slots_[slot].allele = i + 1; });
    }
    calls.missing.for_each([&](size_t slot) {
      slots_[slot] = {kMissing, calls.missing_phased ? '|' : '/'};
    });
    calls.absent.for_each([&](size_t slot) { slots_[slot].allele = kAbsent; });
    calls.other_phase.for_each([&](size_t slot) { slots_[slot].mark ^= '|' ^ '/'; });
    calls.leading_mark.for_each([&](size_t slot) { slots_[slot].leads = true; });
  }

  void append(std::string& out, size_t sample) const {
    for (size_t i = 0; i < ploidy_; ++i) {
      const Slot& slot = slots_[sample * ploidy_ + i];
      if (slot.allele == kAbsent) break;
      if (i > 0 || slot.leads) out.push_back(slot.mark);
      if (slot.allele == kMissing || slot.allele < 10) {
        out.push_back(slot.allele == kMissing ? '.' : static_cast<char>('0' + slot.allele));
      } else {
        out += std::to_string(slot.allele);
      }
    }
  }

 private:
  static constexpr uint32_t kMissing = UINT32_MAX, kAbsent = UINT32_MAX - 1;
  struct Slot {
    uint32_t allele;
    char mark;
    bool leads = false;
  };
  static std::vector<Slot>& kept_slots() {
    thread_local std::vector<Slot> slots;
    return slots;
  }

  size_t ploidy_;
  /// Kept from record to record, so a thread uses one speller at a time.
  std::vector<Slot>& slots_ = kept_slots();
};

bool is_regular(const Genotypes& calls) {
  return calls.ploidy > 0 && calls.alleles.size() < 10 && calls.absent.empty() &&
         calls.leading_mark.empty();
}

void append_planes(std::string& out, const Record& record, size_t samples, size_t field) {
  const Genotypes& calls = record.genotypes;
  thread_local std::string text;
  thread_local std::vector<uint32_t> starts;
  text.clear();
  starts.clear();
  if (field != SIZE_MAX && is_regular(calls)) {
    append_regular_calls(text, calls, samples);
  } else if (field != SIZE_MAX) {
    const CallSpeller speller(calls, samples);
    for (size_t sample = 0; sample < samples; ++sample) {
      starts.push_back(text.size());
      text.push_back('\t');
      speller.append(text, sample);
    }
    starts.push_back(text.size());
  }
  text.append(CallTexts::kSlack, '\0');
  append_columns(out, *record.fields,
                 {field, text.data(), starts.empty() ? nullptr : starts.data(), 2 * calls.ploidy});
}

void append_samples(std::string& out, const Record& record, size_t samples) {
  const Genotypes& calls = record.genotypes;
  const size_t field = genotype_field(record.text.format);
  if (record.fields) return append_planes(out, record, samples, field);
  if (field == 0 && record.text.samples.empty() && is_regular(calls)) {
    return append_regular_calls(out, calls, samples);
  }
  const CallSpeller speller(calls, samples);
  const char* at = record.text.samples.data();
  const char* const end = at + record.text.samples.size();
  for (size_t sample = 0; sample < samples; ++sample, at += at != end) {
    out.push_back('\t');
    const char* from = at;
    size_t reached = 0;
    for (; reached < field && at != end && *at != '\t'; ++at) reached += *at == ':';
    if (reached == field && (at == end || *at == ':' || *at == '\t')) {
      if (at != from) out.append(from, at);
      speller.append(out, sample);
      from = at;
    }
    while (at != end && *at != '\t') ++at;
    if (at != from) out.append(from, at);
  }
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
