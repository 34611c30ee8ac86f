// Most slots are the reference allele behind the usual mark. So a scan notes only the others, as
// events, and the rows are built from those. A line of calls alone is scanned a vector at a time.
#include "vcf/call_parser.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "h1fmt/error.hpp"
#include "h1fmt/fields.hpp"
#include "h1fmt/io/context.hpp"
#include "h1fmt/limits.hpp"
#include "vcf/call_scan.hpp"
#include "vcf/reference_calls.hpp"

namespace h1fmt::io {
namespace {

constexpr bool is_mark(char c) { return c == '|' || c == '/'; }
constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

const char* field_end(const char* at, const char* end) {
  while (at != end && *at != ':' && *at != '\t') ++at;
  return at;
}

constexpr size_t kSlack = 8;

/// Copies up to the next tab, eight bytes at a time, and returns where that is.
const char* copy_column(const char* at, const char* end, char*& out) {
  constexpr uint64_t kEachByte = 0x0101010101010101;
  while (std::endian::native == std::endian::little && end - at >= 8) {
    uint64_t word = 0;
    std::memcpy(&word, at, 8);
    std::memcpy(out, &word, 8);
    word ^= kEachByte * '\t';
    const unsigned length = std::countr_zero((word - kEachByte) & ~word & kEachByte * 0x80) / 8;
    at += length;
    out += length;
    if (length < 8) return at;
  }
  while (at != end && *at != '\t') *out++ = *at++;
  return at;
}

/// As a bitmap: one long call makes nearly every slot of the others absent.
Row absent_slots(std::span<const uint32_t> lengths, uint32_t ploidy, uint32_t width) {
  std::vector<uint64_t> words;
  for (size_t sample = 0; sample < lengths.size(); ++sample) {
    if (lengths[sample] == ploidy) continue;
    words.resize((size_t{width} + 63) / 64);
    const size_t end = (sample + 1) * ploidy;
    for (size_t slot = sample * ploidy + lengths[sample]; slot < end; slot += 64 - slot % 64) {
      words[slot / 64] |= UINT64_MAX >> (64 - std::min<size_t>(64, end - slot)) << (slot % 64);
    }
  }
  return words.empty() ? Row(width) : Row::from_words(width, std::move(words));
}

}  // namespace

size_t genotype_field(std::string_view format) { return format_place(format, "GT"); }

void CallParser::fail(uint32_t sample, const std::string& cause) const {
  invalid(fmt::format("sample {} {}", quoted(samples_[sample]), cause));
}

size_t CallParser::parse(std::string_view columns, Record& record) {
  alleles_ = record.types.size();
  met_unlisted_allele_ = false;
  const size_t field = genotype_field(record.text.format);
  const auto first_mark = std::ranges::find_if(columns.substr(0, 64), is_mark);
  usual_mark_ = first_mark != columns.substr(0, 64).end() ? *first_mark : '|';
  if (uses_vectors_ && record.text.format.size() == 2 && field == 0 &&
      scan_vectors(columns, record.genotypes))
    return columns.size();
  for (;;) {
    const size_t length = scan_scalar(columns, field, record);
    uint64_t marked_slots = 0;
    for (const uint32_t ploidy : ploidies_) marked_slots += ploidy - (ploidy > 0);
    if (has_usual_mark(marked_slots)) {
      build_rows(record.genotypes);
      return length;
    }
    // The first call misled: scan once more, with the mark that most calls have.
    usual_mark_ = usual_mark_ == '|' ? '/' : '|';
  }
}

bool CallParser::scan_vectors(std::string_view columns, Genotypes& calls) {
  const size_t slots = columns.size() / 2;
  const uint32_t ploidy = slots / samples_.size();
  // The first sample has to look like the pattern, or comparing the rest would be in vain.
  if (alleles_ == 0 || ploidy == 0 || columns.size() != 2 * samples_.size() * ploidy ||
      slots > current_context().limits.haplotypes ||
      columns.substr(0, 2 * ploidy + 1).find(':') != columns.npos) {
    return false;
  }
  const std::string& pattern = reference_calls(samples_.size(), ploidy, usual_mark_ == '|');
  ones_.resize((slots + 63) / 64);
  others_.resize(ones_.size());
  scan_calls(columns.data(), pattern.data(), slots, ones_.data(), others_.data());

  events_.clear();
  for (size_t word = 0; word < others_.size(); ++word) {
    for (uint64_t bits = others_[word]; bits != 0; bits &= bits - 1) {
      const uint32_t column = word * 64 + std::countr_zero(bits), slot = column % ploidy;
      const char mark = columns[2 * size_t{column}], digit = columns[2 * size_t{column} + 1];
      const uint32_t allele = digit == '.' ? kMissing : digit - '0';
      if (!(slot == 0 ? mark == '\t' : is_mark(mark))) return false;
      if (digit != '.' && (!is_digit(digit) || allele > alleles_)) return false;
      events_.push_back({column / ploidy, slot, allele, slot == 0 ? '\0' : mark});
    }
  }
  ploidies_.clear();
  calls.ploidy = ploidy;
  if (!has_usual_mark(slots - samples_.size())) return false;
  build_rows(calls);
  Row plain = Row::from_words(slots, ones_);
  calls.alleles[0] = calls.alleles[0].empty() ? std::move(plain) : plain | calls.alleles[0];
  return true;
}

const char* CallParser::scan_call(const char* at, const char* end, uint32_t sample, char*& kept) {
  // Most calls are two alleles of one digit, and most of those the reference's.
  const auto digit = [&](size_t place) { return static_cast<uint32_t>(at[place] - '0'); };
  if (end - at > 3 && std::max(digit(0), digit(2)) <= std::min(alleles_, 9U) &&
      at[1] == usual_mark_ && (at[3] == ':' || at[3] == '\t')) {
    if (digit(0) != 0) events_.push_back({sample, 0, digit(0), '\0'});
    if (digit(2) != 0) events_.push_back({sample, 1, digit(2), usual_mark_});
    ploidies_[sample] = 2;
    return at + 3;
  }
  const char* const start = at;
  const auto ends = [&] { return at == end || *at == ':' || *at == '\t'; };
  bool is_plain = true;
  uint32_t slot = 0;
  for (; !ends(); ++slot) {
    const char mark = is_mark(*at) ? *at++ : '\0';
    const char* const digits = at;
    uint64_t allele = 0;
    while (at != end && is_digit(*at) && at - digits < 18) allele = 10 * allele + (*at++ - '0');
    is_plain &= at - digits < 2 || *digits != '0';
    if (at == digits && at != end && *at == '.') {
      allele = kMissing;
      ++at;
    } else if (allele > alleles_ && alleles_ == 0) {
      // The specification's own test files have this. No row can hold it, but the text can.
      met_unlisted_allele_ = true;
      is_plain = false;
      allele = kMissing;
    } else if (allele > alleles_) {
      fail(sample, fmt::format("has allele {}, but the record has only {} ALT allele{}", allele,
                               alleles_, alleles_ == 1 ? "" : "s"));
    }
    if (at == digits || (slot > 0 && mark == 0)) {
      fail(sample, fmt::format("has the GT {}, which is not a genotype",
                               quoted({start, field_end(start, end)})));
    }
    if (allele != 0 || (slot == 0 ? mark != 0 : mark != usual_mark_)) {
      events_.push_back({sample, slot, static_cast<uint32_t>(allele), mark});
    }
  }
  ploidies_[sample] = slot;
  if (!is_plain) kept = std::copy(start, at, kept);
  return at;
}

size_t CallParser::scan_scalar(std::string_view columns, size_t field, Record& record) {
  events_.clear();
  ploidies_.assign(samples_.size(), 0);
  if (kept_.size() < columns.size() + kSlack) kept_.resize(columns.size() + kSlack);
  char* kept = kept_.data();
  const char* at = columns.data();
  const char* const end = at + columns.size();
  for (uint32_t sample = 0; sample < samples_.size(); ++sample) {
    if (at == end) {
      invalid(fmt::format("the record has {} sample columns, but the header names {} samples",
                          sample, samples_.size()));
    }
    *kept++ = '\t';
    const char* from = ++at;
    size_t reached = 0;
    while (reached < field && (at = field_end(at, end)) != end && *at == ':') ++reached, ++at;
    if (reached == field) {
      if (at != from) kept = std::copy(from, at, kept);
      from = at = scan_call(at, end, sample, kept);
    }
    if (at != from) kept = std::copy(from, at, kept);
    at = copy_column(at, end, kept);
  }
  const bool has_text = kept != kept_.data() + samples_.size();
  record.text.samples.assign(kept_.data() + 1, has_text ? kept : kept_.data() + 1);
  record.genotypes.ploidy = std::ranges::max(ploidies_);
  return at - columns.data();
}

bool CallParser::has_usual_mark(uint64_t marked_slots) const {
  uint64_t unusual = 0;
  for (const Event& event : events_) {
    if (event.slot == 0) continue;
    marked_slots -= event.allele == kMissing;
    unusual += event.allele != kMissing && event.mark != usual_mark_;
  }
  return 2 * unusual <= marked_slots;
}

void CallParser::build_rows(Genotypes& calls) {
  uint64_t missing_marks = 0, missing_bars = 0;
  for (const Event& event : events_) {
    if (event.slot == 0 || event.allele != kMissing) continue;
    ++missing_marks;
    missing_bars += event.mark == '|';
  }
  calls.phased = usual_mark_ == '|';
  calls.missing_phased = 2 * missing_bars > missing_marks;

  const uint32_t ploidy = calls.ploidy;
  const uint32_t width = within_limit(uint64_t{ploidy} * samples_.size(),
                                      current_context().limits.haplotypes, "haplotypes");
  carriers_.resize(std::max<size_t>(carriers_.size(), alleles_));
  for (const auto& [sample, slot, allele, mark] : events_) {
    const uint32_t column = sample * ploidy + slot;
    if (allele != 0) (allele == kMissing ? missing_ : carriers_[allele - 1]).push_back(column);
    if (mark == 0) continue;
    if (slot == 0) leading_mark_.push_back(column);
    if ((mark == '|') != (allele == kMissing ? calls.missing_phased : calls.phased)) {
      other_phase_.push_back(column);
    }
  }
  // The lists keep their memory, so a row is allocated once and at its size.
  const auto take = [width](std::vector<uint32_t>& list, Row& row) {
    if (list.empty()) return row.clear(width);
    if (list_is_cheaper(list.size(), width)) {
      row.set_list(width, [&](std::vector<uint32_t>& own) { own = list; });
    } else {
      row.set_words(width, [&](std::vector<uint64_t>& words) {
        for (const uint32_t column : list) words[column / 64] |= uint64_t{1} << (column % 64);
      });
    }
    list.clear();
  };
  calls.alleles.resize(alleles_);
  for (size_t i = 0; i < alleles_; ++i) take(carriers_[i], calls.alleles[i]);
  take(missing_, calls.missing);
  take(other_phase_, calls.other_phase);
  take(leading_mark_, calls.leading_mark);
  calls.absent = absent_slots(ploidies_, ploidy, width);
}

}  // namespace h1fmt::io
