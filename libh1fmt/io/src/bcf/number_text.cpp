#include "bcf/number_text.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <memory>

namespace h1fmt::io::bcf {
namespace {

/// What R, Python and SQL write for a missing value.
bool says_not_available(std::string_view text) {
  const auto is = [&](std::string_view word) {
    return std::ranges::equal(text, word, [](char a, char b) { return (a | 0x20) == b; });
  };
  return is("na") || is("n/a") || is("nan") || is("null") || is("none");
}

/// Whether a number that no double holds is too small, not too large.
bool is_tiny(std::string_view text) {
  const size_t exponent = text.find_first_of("eE");
  if (exponent != text.npos) return text[exponent + 1] == '-';
  return text.find('.') < text.find_first_of("123456789");
}

bool reads_back(const char* begin, const char* end, int32_t bits) {
  double back = 0;
  std::from_chars(begin, end, back);
  return float_bits(back) == bits;
}

/// `%g` where that has no exponent and loses nothing; else null.
char* print_six_digits(char* out, float value) {
  const double size = std::abs(value);
  if (!(size >= 0.0001 && size <= 999999)) return nullptr;
  int scale = 9;
  while (size * kPowersOfTen[scale] >= 1e6) --scale;
  auto digits = static_cast<uint32_t>(std::lround(size * kPowersOfTen[scale]));
  if (static_cast<float>(digits / kPowersOfTen[scale]) != std::abs(value)) return nullptr;
  for (; scale > 0 && digits % 10 == 0; --scale) digits /= 10;
  if (value < 0) *out++ = '-';
  int length = scale + 1;
  while (digits >= kPowersOfTen[length]) ++length;
  char* const end = out + length + (scale > 0);
  char* at = end;
  for (int i = 0; i < length; ++i, digits /= 10) {
    if (i == scale && i > 0) *--at = '.';
    *--at = static_cast<char>('0' + digits % 10);
  }
  return end;
}

char* print_float(char* out, int32_t bits) {
  const auto value = std::bit_cast<float>(bits);
  if (char* const end = print_six_digits(out, value)) return end;
  char* const limit = out + kLongestNumber - 1;
  char* end = std::to_chars(out, limit, value, std::chars_format::general, 6).ptr;
  if (std::isnan(value) || reads_back(out, end, bits)) return end;
  end = std::to_chars(out, limit, value).ptr;
  // Rounding twice, through a double, can miss the float; nine digits never do.
  if (reads_back(out, end, bits)) return end;
  return std::to_chars(out, limit, value, std::chars_format::general, 9).ptr;
}

}  // namespace

Number read_number(std::string_view text, bool is_float) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  if (text.empty() || text == ".") return {missing_value(is_float)};
  const char* const end = text.data() + text.size();
  double number = 0;
  const auto [stop, error] = std::from_chars(text.data() + text.starts_with('+'), end, number);
  const bool is_number = stop == end && error != std::errc::invalid_argument;
  if (is_float && is_number) {
    if (error == std::errc::result_out_of_range) {
      number = is_tiny(text) ? std::numeric_limits<double>::min() : 1e300;
      if (text.starts_with('-')) number = -number;
    }
    const auto rounded = static_cast<float>(number);
    const bool is_lost = (rounded == 0 || std::isinf(rounded)) && rounded != number;
    return {float_bits(number), is_lost ? Number::kOutOfRange : Number::kFine};
  }
  if (says_not_available(text)) return {missing_value(is_float), Number::kNotAvailable};
  if (!is_number || error != std::errc() || number < INT32_MIN || number > INT32_MAX ||
      number != std::trunc(number)) {
    return {0, Number::kInvalid};
  }
  if (number < INT32_MIN + kReserved) return {missing_value(false), Number::kMark};
  return {static_cast<int32_t>(number)};
}

void TypeFit::admit(std::string_view list) {
  if (type != ValueType::kInteger && type != ValueType::kFloat) return;
  for (const std::string_view value : split(list, ',')) {
    const bool was_float = type == ValueType::kFloat && misfit.empty();
    const auto [whole, verdict] = read_number(value, was_float);
    const bool is_digits = value.find_first_not_of("+-0123456789") == value.npos;
    has_long_integer |=
        !was_float && is_digits && verdict != Number::kMark &&
        (verdict == Number::kInvalid ||
         (whole != missing_value(false) && static_cast<float>(whole) != double(whole)));
    if (verdict == Number::kInvalid) {
      const bool is_number = read_number(value, true).verdict != Number::kInvalid;
      type = std::max(type, is_number ? ValueType::kFloat : ValueType::kString);
      if (misfit.empty()) misfit = value;
    }
    if (type == ValueType::kFloat && has_long_integer) type = ValueType::kString;
  }
}

char* NumberPrinter::print(char* out, int32_t value, bool is_float) {
  Entry& entry = (is_float ? floats_ : integers_)[place_of(value)];
  char* end = out + 1;
  if (value == missing_value(is_float)) {
    *out = '.';
  } else {
    end = is_float ? print_float(out, value)
                   : std::to_chars(out, out + kLongestNumber - 1, value).ptr;
  }
  if (static_cast<size_t>(end - out) <= sizeof entry.text) {
    entry = {value, static_cast<uint8_t>(end - out)};
    std::copy(out, end, entry.text);
  }
  return end;
}

NumberPrinter& NumberPrinter::of_this_thread() {
  thread_local const auto printer = std::make_unique<NumberPrinter>();
  return *printer;
}

}  // namespace h1fmt::io::bcf
