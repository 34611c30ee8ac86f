#include "bcf/typed_values.hpp"

#include <algorithm>
#include <limits>

namespace h1fmt::io::bcf {
namespace {

template <class Integer>
constexpr bool fits(int32_t lowest, int32_t highest) {
  return lowest >= std::numeric_limits<Integer>::min() + kReserved &&
         highest <= std::numeric_limits<Integer>::max();
}

template <class Integer>
void put_as(Buffer& out, std::span<const int32_t> values, size_t width, Type type) {
  put_type(out, type, width);
  char* const at = out.extend(values.size() * sizeof(Integer));
  for (size_t i = 0; i < values.size(); ++i) {
    // The marks keep their low bits, and their sign bit moves down.
    const int32_t sign = values[i] <= kEndOfIntegers ? std::numeric_limits<Integer>::min() : 0;
    store(at + i * sizeof(Integer), static_cast<Integer>(values[i] | sign));
  }
}

}  // namespace

void Buffer::grow(size_t size) {
  capacity_ = std::max(size + 256, 2 * capacity_);
  auto larger = std::make_unique_for_overwrite<char[]>(capacity_);
  view().copy(larger.get(), size_);
  bytes_ = std::move(larger);
}

void put_integer(Buffer& out, int32_t value) {
  const Type type = fits<int8_t>(value, value) || value == kMissingInteger ? kInt8
                    : fits<int16_t>(value, value)                          ? kInt16
                                                                           : kInt32;
  char* const at = out.room(1 + sizeof value);
  at[0] = static_cast<char>(1 << 4 | type);
  // The low bytes come first, so the smaller types are a start of the largest.
  store<int32_t>(at + 1, value == kMissingInteger ? INT8_MIN : value);
  out.end_at(at + 1 + size_of(type));
}

void put_numbers(Buffer& out, std::span<const int32_t> values, size_t width, bool are_floats) {
  if (are_floats) return put_as<int32_t>(out, values, width, kFloat);
  int32_t lowest = 0, highest = 0;
  for (const int32_t value : values) {
    lowest = std::min(lowest, value <= kEndOfIntegers ? 0 : value);
    highest = std::max(highest, value);
  }
  if (fits<int8_t>(lowest, highest)) return put_as<int8_t>(out, values, width, kInt8);
  if (fits<int16_t>(lowest, highest)) return put_as<int16_t>(out, values, width, kInt16);
  put_as<int32_t>(out, values, width, kInt32);
}

}  // namespace h1fmt::io::bcf
