// One FORMAT key of a record as numbers or as texts, from planes or from the samples' text.
#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <optional>
#include <utility>

#include "h1fmt/error.hpp"
#include "h1fmt/fields.hpp"
#include "h1fmt/limits.hpp"
#include "tiles/sample_fields.hpp"

namespace h1fmt {
namespace {

/// BCF keeps the eight lowest integers for marks.
constexpr double kLeastInteger = INT32_MIN + 8.0;

const KeyPlanes* planes_at(const Record& record, size_t samples, size_t place) {
  if (record.fields->samples != samples) misuse("the record has another number of samples");
  return place < record.fields->keys.size() ? &record.fields->keys[place] : nullptr;
}

std::string_view spelled(const KeyPlanes& key, size_t sample, std::string& buffer) {
  const CellShape& shape = key.shape(sample);
  if (shape.is_absent()) return ".";
  buffer.resize(std::max(buffer.size(), shape.room()));
  return {buffer.data(), shape.print(buffer.data(), key.numbers, sample)};
}

/// Calls `visit(text)` for each sample in turn.
template <class Visit>
void for_each_text(const Record& record, size_t samples, size_t place, Visit visit) {
  if (record.fields) {
    const KeyPlanes* const key = planes_at(record, samples, place);
    std::string buffer;
    for (size_t i = 0; i < samples; ++i) visit(key ? spelled(*key, i, buffer) : ".");
    return;
  }
  const char* at = record.text.samples.data();
  const char* const end = at + record.text.samples.size();
  for (size_t sample = 0; sample < samples; ++sample, at += at != end) {
    size_t reached = 0;
    for (; reached < place && at != end && *at != '\t'; ++at) reached += *at == ':';
    const char* const from = at;
    while (at != end && *at != ':' && *at != '\t') ++at;
    visit(reached == place ? std::string_view(from, at) : ".");
    while (at != end && *at != '\t') ++at;
  }
}

template <class Value>
std::optional<Value> parse_all(std::string_view text) {
  Value value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc() && end == text.data() + text.size() ? std::optional(value)
                                                                  : std::nullopt;
}

template <class Number>
Number parse_item(std::string_view text, bool& is_irregular) {
  if (text == ".") return FieldNumbers<Number>::missing();
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  if constexpr (std::is_integral_v<Number>) {
    const std::optional<Number> whole = parse_all<Number>(text);
    if (whole && *whole >= kLeastInteger) return *whole;
    is_irregular = true;
    const std::optional<double> real = parse_all<double>(text);
    if (real && *real >= kLeastInteger && *real <= INT32_MAX && std::floor(*real) == *real) {
      return static_cast<Number>(*real);
    }
  } else {
    const std::optional<double> real = parse_all<double>(text);
    if (real && (!std::isfinite(*real) || std::abs(*real) <= std::numeric_limits<Number>::max())) {
      return static_cast<Number>(*real);
    }
    is_irregular = true;
  }
  return FieldNumbers<Number>::missing();
}

/// Gives the sample the list in `text`, for which `out` has room.
template <class Number>
void parse_list(std::string_view text, size_t sample, FieldNumbers<Number>& out) {
  Number* next = out.values.data() + sample * out.width;
  Number* const end = next + out.width;
  for (size_t begin = 0, stop = 0; begin <= text.size(); begin = stop + 1) {
    for (stop = begin; stop < text.size() && text[stop] != ',';) ++stop;
    *next++ = parse_item<Number>(text.substr(begin, stop - begin), out.is_irregular);
  }
  std::fill(next, end, FieldNumbers<Number>::end());
}

size_t count_items(std::string_view text) { return std::ranges::count(text, ',') + 1; }

template <class Number>
void set_width(FieldNumbers<Number>& out, size_t width, size_t samples) {
  out.values.resize(within_limit(width * samples, Limits().table_values, "values of a field"));
  out.width = width;
}

template <class Number>
void read_text(const Record& record, size_t samples, size_t place, FieldNumbers<Number>& out) {
  FieldTexts texts;
  read_field(record, samples, place, texts);
  size_t width = 1;
  for (size_t i = 0; i < samples; ++i) width = std::max(width, count_items(texts[i]));
  set_width(out, width, samples);
  for (size_t i = 0; i < samples; ++i) parse_list(texts[i], i, out);
}

/// Whether the shape's numbers can be taken from the planes as they are.
template <class Number>
bool is_direct(const CellShape& shape) {
  return !shape.items().empty() &&
         (!std::is_integral_v<Number> ||
          std::ranges::all_of(shape.items(), [](const auto& item) { return item.decimals == 0; }));
}

/// Gives the samples from `begin` to `end` what the planes hold under `shape`. Returns the bits
/// that any of those numbers has.
template <class Number>
uint32_t take_planes(const KeyPlanes& key, const CellShape& shape, size_t begin, size_t end,
                     FieldNumbers<Number>& out) {
  const size_t width = out.width;
  uint32_t bits = 0;
  for (size_t i = 0; i < width; ++i) {
    Number* next = out.values.data() + begin * width + i;
    if (i >= shape.items().size() || shape.items()[i].is_missing) {
      const Number mark = i < shape.items().size() ? out.missing() : out.end();
      for (size_t sample = begin; sample < end; ++sample, next += width) *next = mark;
      continue;
    }
    const CellShape::Item item = shape.items()[i];
    const uint32_t* const numbers = key.numbers[item.gap];
    if constexpr (std::is_integral_v<Number>) {
      const uint32_t sign = item.is_negative ? UINT32_MAX : 1;
#pragma GCC unroll 4
      for (size_t sample = begin; sample < end; ++sample, next += width) {
        bits |= numbers[sample];
        *next = static_cast<Number>(numbers[sample] * sign);
      }
    } else {
      // Both are exact as doubles, so the quotient is the double nearest to the text.
      const double unit = (item.is_negative ? -1.0 : 1.0) * kDecimalUnits[item.decimals];
#pragma GCC unroll 4
      for (size_t sample = begin; sample < end; ++sample, next += width) {
        *next = static_cast<Number>(numbers[sample] / unit);
      }
    }
  }
  return bits;
}

/// Takes all samples to have the usual shape, and then mends the others. Returns false if an
/// integer may be out of range.
template <class Number>
bool read_planes(const KeyPlanes& key, size_t samples, FieldNumbers<Number>& out) {
  const uint32_t usual = key.usual_shape(samples);
  const CellShape& usual_shape = key.dictionary->shapes[usual];
  if (!is_direct<Number>(usual_shape)) return false;
  std::vector<uint32_t> others;
  std::string buffer;
  size_t width = usual_shape.items().size();
  for (size_t sample = 0; key.shapes && sample < samples; ++sample) {
    if (key.shapes[sample] == usual) continue;
    others.push_back(sample);
    const size_t items = key.shape(sample).items().size();
    width = std::max(width, items > 0 ? items : count_items(spelled(key, sample, buffer)));
  }
  set_width(out, width, samples);
  // A stretch is short enough to stay in the cache from one item of the lists to the next.
  constexpr size_t kStretch = 1024;
  uint32_t bits = 0;
  for (size_t begin = 0; begin < samples; begin += kStretch) {
    bits |= take_planes(key, usual_shape, begin, std::min(samples, begin + kStretch), out);
  }
  for (const uint32_t sample : others) {
    if (is_direct<Number>(key.shape(sample))) {
      bits |= take_planes(key, key.shape(sample), sample, sample + 1, out);
    } else {
      parse_list(spelled(key, sample, buffer), sample, out);
    }
  }
  return bits < 1U << 30;
}

template <class Number>
void read_numbers(const Record& record, size_t samples, size_t place, FieldNumbers<Number>& out) {
  out.is_irregular = false;
  const KeyPlanes* const key = record.fields ? planes_at(record, samples, place) : nullptr;
  if (!key || !read_planes(*key, samples, out)) read_text(record, samples, place, out);
}

}  // namespace

size_t format_place(std::string_view format, std::string_view key) {
  for (size_t place = 0, begin = 0, end = 0; begin <= format.size(); ++place, begin = end + 1) {
    for (end = begin; end < format.size() && format[end] != ':';) ++end;
    if (format.substr(begin, end - begin) == key) return place;
  }
  return SIZE_MAX;
}

void read_field(const Record& record, size_t samples, size_t place, FieldNumbers<int32_t>& out) {
  read_numbers(record, samples, place, out);
}
void read_field(const Record& record, size_t samples, size_t place, FieldNumbers<float>& out) {
  read_numbers(record, samples, place, out);
}
void read_field(const Record& record, size_t samples, size_t place, FieldNumbers<double>& out) {
  read_numbers(record, samples, place, out);
}

void read_field(const Record& record, size_t samples, size_t place, FieldTexts& out) {
  out.text.clear();
  out.ends.clear();
  out.ends.reserve(samples);
  for_each_text(record, samples, place, [&](std::string_view text) {
    out.text.append(text);
    out.ends.push_back(out.text.size());
  });
  within_limit(out.text.size(), UINT32_MAX, "bytes of a field");
}

bool is_field_empty(const Record& record, size_t samples, size_t place) {
  if (!record.fields && record.text.samples.empty()) return place == 0 || samples == 0;
  const KeyPlanes* const key = record.fields ? planes_at(record, samples, place) : nullptr;
  if (key && !key->shapes) return key->shape(0).is_empty() && !key->shape(0).is_absent();
  bool is_empty = true;
  for_each_text(record, samples, place, [&](std::string_view text) { is_empty &= text.empty(); });
  return is_empty;
}

}  // namespace h1fmt
