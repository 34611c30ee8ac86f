// The samples of a record to BCF's arrays, one for each FORMAT key.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "bcf/bcf_header.hpp"
#include "bcf/write/call_encoder.hpp"
#include "bcf/write/list_reader.hpp"
#include "h1fmt/fields.hpp"

namespace h1fmt::io::bcf {

class SampleEncoder {
 public:
  SampleEncoder(const Header& header, FirstWarnings& warnings)
      : header_(header), warnings_(warnings) {}

  /// `keys` are those of the record's FORMAT.
  void append(Buffer& out, const Record& record, std::span<const Key* const> keys);

 private:
  struct Field {
    enum Kind : uint8_t { kCalls, kIntegers, kFloats, kStrings } kind = kCalls;
    const Key* key = nullptr;
    /// The longest list or string.
    size_t width = 0;
    /// Each sample has room for `stride` numbers, of which it uses at most `width`.
    size_t stride = 0;
    std::vector<int32_t> numbers;
    /// Null for a sample whose column ends before the field.
    std::vector<std::string_view> strings;

    void set_string(size_t sample, std::string_view text, bool is_first) {
      strings[sample] = text;
      // htslib counts the colon too, which leaves room for a NUL.
      width = std::max(width, text.size() + !is_first);
    }
  };

  bool put_planes(Buffer& out, const Record& record, std::span<const Key* const> keys);
  void put_text(Buffer& out, const Record& record, std::span<const Key* const> keys);
  static Field::Kind kind_of(const Key& key);
  void start(Field& field, const Key& key) const;
  void read_text(const Record& record);
  template <bool kIsFloat>
  void read_list(ListReader& in, Field& field, size_t sample) const;
  void set_stride(Field& field, size_t stride) const;
  void put_strings(Buffer& out, const Field& field) const;

  const Header& header_;
  FirstWarnings& warnings_;
  std::vector<Field> fields_;
  std::vector<SpelledCall> spelled_;
  FieldNumbers<int32_t> integers_;
  FieldNumbers<float> floats_;
  FieldTexts texts_;
};

}  // namespace h1fmt::io::bcf
