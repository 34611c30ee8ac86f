// BCF's 32-bit numbers, from and to their text in a record.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <string_view>

#include "bcf/typed_values.hpp"
#include "h1fmt/vcf_header.hpp"

namespace h1fmt::io::bcf {

/// Exact as doubles, so dividing by one rounds a decimal correctly.
inline constexpr double kPowersOfTen[] = {1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                          1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};

/// The bits of a number's float. It is rounded to a double first, as in htslib.
inline int32_t float_bits(double value) {
  return std::bit_cast<int32_t>(static_cast<float>(value));
}

struct Number {
  enum Verdict : uint8_t {
    kFine,
    kNotAvailable,  ///< A word such as `NA`; the value is missing.
    kOutOfRange,    ///< A float that has become 0 or infinity.
    kMark,          ///< One of the lowest integers; the value is missing.
    kInvalid,
  };
  int32_t value = 0;
  Verdict verdict = kFine;
};

/// `.` and nothing are missing. An integer may have any spelling of a whole number, such as 60.0.
Number read_number(std::string_view text, bool is_float);

/// The narrowest type, from a declared one on, that holds the values that it is shown.
struct TypeFit {
  ValueType type;
  /// The first value that did not fit.
  std::string misfit = {};
  /// Whether a key of integers has one that a float would round.
  bool has_long_integer = false;

  void admit(std::string_view list);
};

/// The quick way for plain digits, with a fraction if `kIsFloat`. Returns where they end, or null.
/// A byte that is no digit must follow the text.
template <bool kIsFloat>
const char* scan_plain_number(const char* at, int32_t& value) {
  uint64_t digits = 0;
  const auto scan = [&] {
    const char* const start = at;
    for (; static_cast<uint8_t>(*at - '0') < 10; ++at) digits = 10 * digits + (*at - '0');
    return at - start;
  };
  const bool is_negative = *at == '-';
  at += is_negative;
  const ptrdiff_t whole = scan();
  if constexpr (kIsFloat) {
    const ptrdiff_t scale = *at == '.' ? (++at, scan()) : 0;
    if (whole == 0 || whole + scale > 15) return nullptr;
    const double size = static_cast<double>(static_cast<int64_t>(digits)) / kPowersOfTen[scale];
    value = float_bits(is_negative ? -size : size);
  } else {
    if (whole == 0 || whole > 9) return nullptr;
    value = is_negative ? -static_cast<int32_t>(digits) : static_cast<int32_t>(digits);
  }
  return at;
}

/// What printing may write for each value, its comma included.
constexpr size_t kLongestNumber = 20;

/// Prints as bcftools does, except that a float gets more than six digits if it needs them.
/// A file has few distinct values, so their texts are remembered.
class NumberPrinter {
 public:
  static NumberPrinter& of_this_thread();

  /// The numeric vector that starts at value `first`. Returns the end of the text.
  char* print_vector(char* out, const Values& values, size_t first) {
    switch (values.type) {
      case kInt8:
        return print_as<kInt8>(out, values, first);
      case kInt16:
        return print_as<kInt16>(out, values, first);
      case kInt32:
        return print_as<kInt32>(out, values, first);
      default:
        return print_as<kFloat>(out, values, first);
    }
  }

 private:
  struct Entry {
    int32_t value = 0;
    uint8_t size = 1;
    char text[11] = "0";
  };
  static constexpr int kPlaceBits = 12;
  /// Fibonacci hashing: the factor is 2^32 divided by the golden ratio.
  static size_t place_of(int32_t value) {
    return static_cast<uint32_t>(value) * 0x9e3779b1U >> (32 - kPlaceBits);
  }

  template <Type kType>
  char* print_as(char* out, const Values& values, size_t first) {
    const Values typed{kType, values.width, values.bytes};
    char* const start = out;
    for (size_t i = first; i < first + typed.width; ++i) {
      const int32_t value = typed[i];
      if (value == end_of_vector(kType == kFloat)) break;
      const Entry& entry = (kType == kFloat ? floats_ : integers_)[place_of(value)];
      if (entry.value == value) {
        std::memcpy(out, entry.text, sizeof entry.text);
        out += entry.size;
      } else {
        out = print(out, value, kType == kFloat);
      }
      *out++ = ',';
    }
    return out - (out != start);
  }
  char* print(char* out, int32_t value, bool is_float);

  std::array<Entry, size_t{1} << kPlaceBits> integers_, floats_;
};

}  // namespace h1fmt::io::bcf
