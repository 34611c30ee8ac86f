#include "bcf/record_decoder.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace h1fmt::io::bcf {
namespace {

size_t site_size(std::string_view bytes) {
  const size_t size = load<uint32_t>(bytes.data());
  if (size < kFixedBytes) invalid("it is too short");
  return kLengthBytes + size;
}

void check_line_size(uint64_t size) {
  within_limit(size, current_context().limits.section_bytes, "bytes in a line");
}

}  // namespace

const Key& RecordDecoder::key(int32_t number) const {
  const Key* const found = header_.key(number);
  if (!found) invalid(fmt::format("it has key number {}, which the header lacks", number));
  return *found;
}

/// A byte that would end the field is spelled as VCF asks, with `%`.
void RecordDecoder::print_string(std::string_view bytes, char separator) {
  char* out = text_.room(3 * bytes.size());
  for (const char byte : bytes) {
    if (byte == '\0') break;
    if (byte != separator && byte != '\t' && byte != '\n' && byte != '\r') {
      *out++ = byte;
      continue;
    }
    out = fmt::format_to(out, "%{:02X}", static_cast<int>(byte));
    warnings_.add(FirstWarnings::kEscaped, [&] {
      return fmt::format("{}:{}: a string holds {}, which VCF spells as %{:02X}", record_->contig,
                         record_->position, quoted({&byte, 1}), static_cast<int>(byte));
    });
  }
  text_.end_at(out);
}

void RecordDecoder::print(const Values& values, size_t sample, char separator) {
  if (values.width == 0) {
    text_.push_back('.');
  } else if (values.type == kChar) {
    const std::string_view bytes = values.bytes.substr(sample * values.width, values.width);
    // htslib's mark for a missing string.
    print_string(bytes == "\7" ? "." : bytes, separator);
  } else {
    char* const out = text_.room(values.width * kLongestNumber);
    text_.end_at(printer_.print_vector(out, values, sample * values.width));
  }
}

/// A field with nothing in it is `.`.
void RecordDecoder::take_text(std::string& into) {
  check_line_size(text_.size());
  const std::string_view text = text_.size() == 0 ? "." : text_.view();
  if (into != text) into = text;
  text_.truncate(0);
}

void RecordDecoder::read_site(std::string_view bytes, Record& record) {
  const uint32_t contig = load<uint32_t>(&bytes[kContigAt]);
  if (contig >= header_.contigs().size() || header_.contigs()[contig].empty()) {
    invalid(fmt::format("it is on contig number {}, which the header lacks", contig));
  }
  record.contig = header_.contigs()[contig];
  // Zero-based, so a telomere is at -1.
  record.position = load<uint32_t>(&bytes[kPositionAt]) + 1U;
  print({kFloat, 1, bytes.substr(kQualityAt)}, 0, '\t');
  take_text(record.text.qual);

  Cursor in(bytes.substr(kLengthBytes + kFixedBytes));
  const auto print_text = [&](char separator) {
    const Values text = in.values();
    if (text.type != kChar && text.width > 0) invalid("its ID or an allele is not a string");
    print(text, 0, separator);
  };
  print_text('\t');
  take_text(record.id);
  const size_t alleles = load<uint16_t>(&bytes[kAllelesAt]);
  if (alleles == 0) invalid("it has no REF");
  within_limit(alleles - 1, current_context().limits.block_rows, "alleles in a record");
  print_text('\t');
  take_text(record.ref);
  for (size_t i = 1; i < alleles; ++i) {
    if (i > 1) text_.push_back(',');
    print_text(',');
  }
  take_text(record.alt);

  const Values filters = in.values();
  if (filters.width > 0 && !is_integer(filters.type)) invalid("its FILTER is not made of integers");
  // A name may be a million times as long as its number, so all are measured before one is copied.
  uint64_t name_bytes = 0;
  for (size_t i = 0; i < filters.width; ++i) name_bytes += key(filters[i]).name.size() + 1;
  Cursor ahead = in;
  for (size_t left = load<uint16_t>(&bytes[kEntriesAt]); left > 0; --left, ahead.values()) {
    name_bytes += key(ahead.number()).name.size() + 1;
  }
  for (const Field& field : fields_) name_bytes += field.key->name.size() + 1;
  check_line_size(name_bytes);
  const auto print_key = [&](int32_t number) {
    if (text_.size() > 0) text_.push_back(';');
    text_.append(key(number).name);
  };
  for (size_t i = 0; i < filters.width; ++i) print_key(filters[i]);
  take_text(record.text.filter);

  for (size_t left = load<uint16_t>(&bytes[kEntriesAt]); left > 0; --left) {
    const int32_t number = in.number();
    print_key(number);
    const Values values = in.values();
    // htslib gives a flag no value, and the specification gives it an integer.
    if (values.width == 0 || (key(number).info == ValueType::kFlag && is_integer(values.type))) {
      continue;
    }
    text_.push_back('=');
    print(values, 0, ';');
  }
  take_text(record.text.info);
}

void RecordDecoder::read_fields(std::string_view bytes) {
  Cursor in(bytes.substr(site_size(bytes)));
  fields_.clear();
  genotype_ = nullptr;
  const size_t samples = load<uint32_t>(&bytes[kSamplesAt]) & 0xffffff;
  // Early versions of htslib left the number of fields as it was when they dropped the samples.
  const size_t count =
      samples == 0 || bytes.size() == site_size(bytes) ? 0 : load<uint8_t>(&bytes[kFieldsAt]);
  if (samples != header_.samples()) {
    invalid(fmt::format("it has {} samples, but the header names {}", samples, header_.samples()));
  }
  fields_.reserve(count);
  while (fields_.size() < count) {
    const Key& name = key(in.number());
    fields_.push_back({&name, in.values(samples)});
    if (name.name != "GT") continue;
    if (genotype_) invalid("it has GT twice");
    genotype_ = &fields_.back();
  }
}

bool RecordDecoder::shows_leading_phase(std::string_view bytes) {
  read_fields(bytes);
  return genotype_ && has_phased_first_allele(genotype_->values);
}

void RecordDecoder::print_samples(Record& record) {
  const std::vector<uint32_t>& unlisted = calls_.unlisted();
  auto next_unlisted = unlisted.begin();
  size_t room = 2;
  for (const Field& field : fields_) {
    room += 1 + (field.values.type == kChar ? 0 : field.values.width * kLongestNumber);
  }
  for (uint32_t sample = 0; sample < header_.samples(); ++sample) {
    char* out = text_.room(room);
    if (sample > 0) *out++ = '\t';
    if (fields_.empty()) *out++ = '.';
    for (const Field& field : fields_) {
      if (&field != fields_.data()) *out++ = ':';
      const bool is_call = &field == genotype_;
      if (is_call && (next_unlisted == unlisted.end() || *next_unlisted != sample)) continue;
      if (!is_call && field.values.type != kChar && field.values.width > 0) {
        out = printer_.print_vector(out, field.values, sample * field.values.width);
        continue;
      }
      text_.end_at(out);
      is_call ? text_.append(calls_.spell(*next_unlisted++)) : print(field.values, sample, ':');
      out = text_.room(room);
    }
    text_.end_at(out);
    if (sample % 1024 == 0) check_line_size(text_.size());
  }
  const bool is_all_tabs = text_.size() < header_.samples();
  is_all_tabs ? text_.truncate(0) : take_text(record.text.samples);
}

void RecordDecoder::read_samples(Record& record) {
  for (const Field& field : fields_) {
    if (text_.size() > 0) text_.push_back(':');
    print_string(field.key->name, ':');
  }
  take_text(record.text.format);
  const size_t alt_alleles = record.alt == "." ? 0 : std::ranges::count(record.alt, ',') + 1;
  if (!genotype_) {
    record.genotypes.alleles.resize(alt_alleles);
    return print_samples(record);
  }
  const Values& slots = genotype_->values;
  record.genotypes = calls_.decode(
      slots, alt_alleles,
      header_.has_leading_phase() && (leading_phase_ || has_phased_first_allele(slots)));
  if (!calls_.unlisted().empty()) {
    warnings_.add(FirstWarnings::kUnlistedAllele, [&] {
      return fmt::format(
          "{}:{}: a call names an ALT allele though ALT is '.'; it is kept, and counts as missing",
          record.contig, record.position);
    });
  }
  if (fields_.size() > 1 || !calls_.unlisted().empty()) print_samples(record);
}

void RecordDecoder::decode(std::string_view bytes, Record& record) {
  record_ = &record;
  read_fields(bytes);
  read_site(bytes.substr(0, site_size(bytes)), record);
  if (header_.samples() > 0) read_samples(record);
  describe(record);
}

}  // namespace h1fmt::io::bcf
