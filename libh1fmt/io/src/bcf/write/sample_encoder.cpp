#include "bcf/write/sample_encoder.hpp"

#include <algorithm>

namespace h1fmt::io::bcf {
namespace {

/// One long list makes room for as much in every sample.
void check_array(uint64_t bytes) {
  within_limit(bytes, std::min<uint64_t>(current_context().limits.section_bytes, INT32_MAX),
               "bytes in one field of a BCF record");
}

}  // namespace

SampleEncoder::Field::Kind SampleEncoder::kind_of(const Key& key) {
  if (key.name == "GT") return Field::kCalls;
  return key.format == ValueType::kInteger ? Field::kIntegers
         : key.format == ValueType::kFloat ? Field::kFloats
                                           : Field::kStrings;
}

void SampleEncoder::start(Field& field, const Key& key) const {
  field.kind = kind_of(key);
  if (field.kind == Field::kStrings) {
    field.strings.assign(header_.samples(), {});
    field.width = 0;
  } else if (field.kind != Field::kCalls) {
    // Most lists are as long as in the record before.
    field.stride = field.key == &key ? field.width : 1;
    field.width = 1;
    const bool is_float = field.kind == Field::kFloats;
    field.numbers.assign(header_.samples() * field.stride, end_of_vector(is_float));
    for (size_t i = 0; i < field.numbers.size(); i += field.stride) {
      field.numbers[i] = missing_value(is_float);
    }
  }
  field.key = &key;
}

void SampleEncoder::set_stride(Field& field, size_t stride) const {
  check_array(uint64_t{header_.samples()} * stride * sizeof(int32_t));
  std::vector<int32_t> moved(header_.samples() * stride,
                             end_of_vector(field.kind == Field::kFloats));
  for (size_t sample = 0; sample < header_.samples(); ++sample) {
    std::copy_n(&field.numbers[sample * field.stride], std::min(stride, field.stride),
                &moved[sample * stride]);
  }
  field.numbers = std::move(moved);
  field.stride = stride;
}

template <bool kIsFloat>
void SampleEncoder::read_list(ListReader& in, Field& field, size_t sample) const {
  size_t count = 0;
  do {
    if (count == field.stride) set_stride(field, count + 1 + count / 2);
    field.numbers[sample * field.stride + count++] = in.number<kIsFloat>(field.key->name);
  } while (in.skip(','));
  field.width = std::max(field.width, count);
}

void SampleEncoder::read_text(const Record& record) {
  ListReader in(record, record.text.samples, ':', warnings_);
  for (size_t sample = 0; sample < header_.samples(); ++sample, in.skip('\t')) {
    // Where FORMAT is `.`, so is each sample.
    if (fields_.empty()) in.skip('.');
    for (Field& field : fields_) {
      const bool is_first = &field == fields_.data();
      if (!is_first && !in.skip(':')) break;
      if (field.kind == Field::kIntegers) {
        read_list<false>(in, field, sample);
      } else if (field.kind == Field::kFloats) {
        read_list<true>(in, field, sample);
      } else if (const std::string_view text = in.text(); field.kind == Field::kStrings) {
        field.set_string(sample, text, is_first);
      } else if (!text.empty()) {
        spelled_.push_back({sample, text});
      }
    }
    if (in.at != in.end && *in.at != '\t') invalid("a sample has more fields than FORMAT has keys");
  }
}

void SampleEncoder::put_strings(Buffer& out, const Field& field) const {
  const size_t size = header_.samples() * field.width;
  check_array(size);
  put_type(out, kChar, field.width);
  char* at = out.extend(size);
  std::fill_n(at, size, '\0');
  for (const std::string_view text : field.strings) {
    (text.data() ? text : ".").copy(at, field.width);
    at += field.width;
  }
}

void SampleEncoder::put_text(Buffer& out, const Record& record, std::span<const Key* const> keys) {
  fields_.resize(keys.size());
  for (size_t i = 0; i < keys.size(); ++i) start(fields_[i], *keys[i]);
  spelled_.clear();
  if (!record.text.samples.empty()) read_text(record);
  for (Field& field : fields_) {
    put_integer(out, field.key->number);
    if (field.kind == Field::kCalls) {
      put_calls(out, record.genotypes, header_.samples(), header_.has_leading_phase(), spelled_);
    } else if (field.kind == Field::kStrings) {
      put_strings(out, field);
    } else {
      if (field.stride != field.width) set_stride(field, field.width);
      put_numbers(out, field.numbers, field.width, field.kind == Field::kFloats);
    }
  }
}

/// Returns false at anything unusual, which the text then has to explain.
bool SampleEncoder::put_planes(Buffer& out, const Record& record,
                               std::span<const Key* const> keys) {
  const size_t samples = header_.samples();
  if (column_fields(*record.fields) > keys.size()) return false;
  for (size_t place = 0; place < keys.size(); ++place) {
    put_integer(out, keys[place]->number);
    const Field::Kind kind = kind_of(*keys[place]);
    if (kind == Field::kCalls) {
      if (!is_field_empty(record, samples, place)) return false;
      put_calls(out, record.genotypes, samples, header_.has_leading_phase(), {});
    } else if (kind == Field::kIntegers) {
      read_field(record, samples, place, integers_);
      if (integers_.is_irregular) return false;
      put_numbers(out, integers_.values, integers_.width, false);
    } else if (kind == Field::kFloats) {
      read_field(record, samples, place, floats_);
      if (floats_.is_irregular) return false;
      put_type(out, kFloat, floats_.width);
      store_words<float>(out.extend(floats_.values.size() * sizeof(float)), floats_.values);
    } else {
      read_field(record, samples, place, texts_);
      Field field;
      field.strings.resize(samples);
      for (size_t sample = 0; sample < samples; ++sample) {
        field.set_string(sample, texts_[sample], place == 0);
      }
      put_strings(out, field);
    }
  }
  return true;
}

void SampleEncoder::append(Buffer& out, const Record& record, std::span<const Key* const> keys) {
  if (!record.fields) return put_text(out, record, keys);
  const size_t start = out.size();
  if (put_planes(out, record, keys)) return;
  out.truncate(start);
  Record spelled = record;
  spell_fields(spelled);
  put_text(out, spelled, keys);
}

}  // namespace h1fmt::io::bcf
