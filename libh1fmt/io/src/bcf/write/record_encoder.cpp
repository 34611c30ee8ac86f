#include "bcf/write/record_encoder.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace h1fmt::io::bcf {
namespace {

/// What the fixed fields of a record have bits for.
constexpr size_t kMostSamples = (size_t{1} << 24) - 1, kMostFormatKeys = UINT8_MAX;

size_t at_most(size_t count, size_t most, const char* what) {
  if (count > most) invalid(fmt::format("BCF holds at most {} {}", most, what));
  return count;
}

[[noreturn]] void refuse_undeclared(const Record& record, std::string_view name) {
  throw Misfit(record, "its header cannot declare the name " + quoted(name));
}

/// Returns how many alleles there are, with REF.
size_t put_alleles(Buffer& out, const Record& record) {
  put_string(out, record.ref);
  size_t count = 1;
  std::string_view alts = record.alt;
  for (size_t comma = alts == "." || alts.empty() ? alts.npos : 0; comma != alts.npos; ++count) {
    comma = alts.find(',');
    put_string(out, alts.substr(0, comma));
    alts.remove_prefix(comma + 1);
  }
  return count;
}

}  // namespace

uint64_t indexed_span(const Record& record) {
  const std::string_view text = info_value(record.text.info, "END");
  if (text.empty()) return record.span;
  const int64_t end = read_number(text, false).value;
  return std::max<int64_t>(record.span, end - static_cast<int64_t>(record.position) + 1);
}

void refuse_record(const Record& record, const std::string& cause, ErrorKind kind) {
  throw Error(kind, fmt::format("cannot write {}:{} as BCF: {}; write VCF instead", record.contig,
                                record.position, cause));
}

void RecordEncoder::put_filters(Buffer& out, const Record& record) {
  const std::string& text = record.text.filter;
  if (text != filter_text_) {
    filter_text_.clear();
    filters_.clear();
    for (const std::string_view name : split(text, ';')) {
      if (name.empty() || name == ".") continue;
      const Key* const key = header_.find_key(name);
      if (!key || !key->is_filter) refuse_undeclared(record, name);
      filters_.push_back(key->number);
    }
    filter_text_ = text;
  }
  filters_.empty() ? put_type(out, kNull, 0) : put_numbers(out, filters_, filters_.size(), false);
}

/// Null if the entry is `.`, or has no key.
const Key* RecordEncoder::read_info_key(ListReader& in, size_t place) {
  const auto ends_key = [&](const char* at) { return *at == '=' || in.ends_list(at); };
  if (place == info_keys_.size()) info_keys_.push_back(nullptr);
  const Key*& key = info_keys_[place];
  if (key && std::string_view(in.at, in.end).starts_with(key->name) &&
      ends_key(in.at + key->name.size())) {
    in.at += key->name.size();
    return key;
  }
  const char* const start = in.at;
  while (!ends_key(in.at)) ++in.at;
  const Key* const found = header_.find_key({start, in.at});
  if (found && found->info) return key = found;
  const std::string_view name(start, in.at);
  if (!name.empty() && name != ".") refuse_undeclared(in.record, name);
  return nullptr;
}

template <bool kIsFloat>
void RecordEncoder::put_info_numbers(Buffer& out, ListReader& in, const Key& key) {
  const int32_t first = in.number<kIsFloat>(key.name);
  if (*in.at != ',') {
    if (!kIsFloat) return put_integer(out, first);
    put_type(out, kFloat, 1);
    return store(out.extend(sizeof first), first);
  }
  numbers_.assign(1, first);
  while (in.skip(',')) numbers_.push_back(in.number<kIsFloat>(key.name));
  put_numbers(out, numbers_, numbers_.size(), kIsFloat);
}

size_t RecordEncoder::put_info(Buffer& out, const Record& record) {
  size_t count = 0;
  ListReader in(record, record.text.info, ';', warnings_);
  do {
    const Key* const key = read_info_key(in, count);
    if (!key) {
      if (!in.text().empty()) invalid("INFO has a value without a key");
      continue;
    }
    ++count;
    put_integer(out, key->number);
    if (!in.skip('=')) {
      put_type(out, kNull, 0);
    } else if (key->info == ValueType::kInteger) {
      put_info_numbers<false>(out, in, *key);
    } else if (key->info == ValueType::kFloat) {
      put_info_numbers<true>(out, in, *key);
    } else {
      // Strings can be long, and this search is faster than the reader's.
      const std::string_view rest(in.at, in.end), text = rest.substr(0, rest.find(';'));
      put_string(out, text);
      in.at += text.size();
    }
  } while (in.skip(';'));
  return count;
}

void RecordEncoder::find_format_keys(const Record& record) {
  const std::string& format = record.text.format;
  if (format == format_text_) return;
  std::vector<const Key*> keys;
  for (const std::string_view name : split(format, ':')) {
    if (format == "." || format.empty()) break;
    const Key* const key = header_.find_key(name);
    if (!key || !key->format) refuse_undeclared(record, name);
    if (key->format == ValueType::kFlag) {
      throw Misfit(record, "the FORMAT key " + quoted(name) + " is declared as a Flag");
    }
    if (std::ranges::count(keys, key) > 0) invalid("FORMAT has the key " + quoted(name) + " twice");
    keys.push_back(key);
    at_most(keys.size(), kMostFormatKeys, "FORMAT keys");
  }
  format_text_ = format;
  format_keys_ = std::move(keys);
}

void RecordEncoder::put_record(Buffer& out, const Record& record) {
  const uint64_t span = indexed_span(record);
  if (record.position + span - 1 > INT32_MAX || span > INT32_MAX) {
    invalid("BCF's positions end at 2^31 - 1");
  }
  if (contig_ < 0 || header_.contigs()[contig_] != record.contig) {
    contig_ = header_.find_contig(record.contig);
    if (contig_ < 0) refuse_undeclared(record, record.contig);
  }
  const size_t samples = at_most(header_.samples(), kMostSamples, "samples");
  if (samples > 0) find_format_keys(record);
  ListReader qual(record, record.text.qual, '\t', warnings_);
  const int32_t quality = qual.number<true>("QUAL");
  if (qual.at != qual.end) invalid("QUAL " + quoted(record.text.qual) + " is not one number");

  const size_t start = out.size();
  out.extend(kLengthBytes + kFixedBytes);
  put_string(out, record.id == "." ? std::string_view() : record.id);
  const size_t alleles = put_alleles(out, record);
  put_filters(out, record);
  const size_t entries = put_info(out, record);
  const size_t site_end = out.size();
  if (samples > 0) samples_.append(out, record, format_keys_);
  at_most(out.size() - start, UINT32_MAX, "bytes in a record");

  char* const fixed = out.data() + start;
  store<uint32_t>(fixed, site_end - start - kLengthBytes);
  store<uint32_t>(fixed + 4, out.size() - site_end);
  store<int32_t>(fixed + kContigAt, contig_);
  store<uint32_t>(fixed + kPositionAt, record.position - 1);
  store<uint32_t>(fixed + kSpanAt, span);
  store<int32_t>(fixed + kQualityAt, quality);
  store<uint16_t>(fixed + kEntriesAt, at_most(entries, UINT16_MAX, "INFO entries"));
  store<uint16_t>(fixed + kAllelesAt, at_most(alleles, UINT16_MAX, "alleles"));
  store<uint32_t>(fixed + kSamplesAt, format_keys_.size() << 24 | samples);
}

void RecordEncoder::append(Buffer& out, const Record& record) {
  try {
    put_record(out, record);
  } catch (const Misfit&) {
    throw;
  } catch (const Error& error) {
    refuse_record(record, error.cause(), error.kind());
  }
}

}  // namespace h1fmt::io::bcf
