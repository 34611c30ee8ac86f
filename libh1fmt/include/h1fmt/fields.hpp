// The samples' fields of a record as numbers or as text, whichever way the record holds them.
//
// A record that was read from tiles with `RecordParts::planes` has them in `Record::fields`, as
// dense planes of numbers. Any other has them in `RecordText::samples`. These functions take both.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "h1fmt/record.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// One FORMAT key of one record, laid out as in BCF. `Number` is int32_t, float or double.
/// Use one object for record after record, and nothing is allocated.
template <class Number>
struct FieldNumbers {
  /// The longest list of any sample, and at least 1.
  uint32_t width = 0;
  /// Item i of sample s is at `s * width + i`. A shorter list is filled up with `end()`. A sample
  /// that has `.`, an empty text or no such field at all has one `missing()`.
  std::vector<Number> values;
  /// Whether some item was neither `.` nor a plain number of this type. `60.0` as an integer is
  /// then 60, and an empty item, `NA` or a number out of range is `missing()`.
  bool is_irregular = false;

  /// BCF's two marks. For floats they are NaNs, so tell them apart by their bits.
  static Number missing() { return mark(0); }
  static Number end() { return mark(1); }

 private:
  static Number mark(uint32_t which) {
    if constexpr (std::is_same_v<Number, double>) {
      return std::bit_cast<double>(uint64_t{0x7FF0000000000001} + which);
    } else {
      return std::bit_cast<Number>((std::is_integral_v<Number> ? 0x80000000 : 0x7F800001) + which);
    }
  }
};

/// One FORMAT key of one record as it is spelled. A sample without the field has `.`.
struct FieldTexts {
  std::string text;  ///< End to end.
  std::vector<uint32_t> ends;

  std::string_view operator[](size_t sample) const {
    const uint32_t begin = sample == 0 ? 0 : ends[sample - 1];
    return std::string_view(text).substr(begin, ends[sample] - begin);
  }
};

/// The place of a key among those of FORMAT; SIZE_MAX if it is not there.
size_t format_place(std::string_view format, std::string_view key);

/// Reads the key at `place` of FORMAT. With SIZE_MAX, every sample is missing. GT is in the rows,
/// and its text here is empty unless they cannot spell it.
void read_field(const Record& record, size_t samples, size_t place, FieldNumbers<int32_t>& out);
void read_field(const Record& record, size_t samples, size_t place, FieldNumbers<float>& out);
void read_field(const Record& record, size_t samples, size_t place, FieldNumbers<double>& out);
void read_field(const Record& record, size_t samples, size_t place, FieldTexts& out);

/// Whether every sample has an empty text at `place`: for GT, whether the rows say it all.
bool is_field_empty(const Record& record, size_t samples, size_t place);

/// The most fields that any sample's column has, which may be more than FORMAT has keys.
size_t column_fields(const SampleFields& fields);

/// Turns the record's planes, if it has any, into `RecordText::samples`.
void spell_fields(Record& record);

/// The calls to print where GT's text is empty. Each has a byte before it that is not printed.
struct CallTexts {
  static constexpr size_t kSlack = 8;

  size_t place = SIZE_MAX;  ///< Of GT in FORMAT.
  /// Followed by `kSlack` more bytes.
  const char* text = nullptr;
  /// Where each sample's call starts, and the last one ends. If null, each takes `stride` bytes.
  const uint32_t* starts = nullptr;
  uint32_t stride = 0;

  /// May write `kSlack` bytes past the end that it returns.
  [[gnu::always_inline]] char* print(char* out, size_t sample) const {
    const size_t begin = starts ? starts[sample] : sample * stride;
    const size_t size = (starts ? starts[sample + 1] - begin : stride) - 1;
    std::memcpy(out, text + begin + 1, kSlack);
    if (size > kSlack) std::memcpy(out, text + begin + 1, size);
    return out + size;
  }
};

/// Appends the sample columns of a VCF line, each behind a tab.
void append_columns(std::string& out, const SampleFields& fields, const CallTexts& calls = {});

}  // namespace h1fmt
#pragma GCC visibility pop
