#include "bcf/typed_values.hpp"

#include <algorithm>
#include <limits>

#include "bcf/vector_loops.hpp"

namespace h1fmt::io::bcf {
namespace {

template <class Integer>
constexpr bool fits(int32_t lowest, int32_t highest) {
  return lowest >= std::numeric_limits<Integer>::min() + kReserved &&
         highest <= std::numeric_limits<Integer>::max();
}

constexpr Type smallest_type(int32_t lowest, int32_t highest) {
  return fits<int8_t>(lowest, highest) ? kInt8 : fits<int16_t>(lowest, highest) ? kInt16 : kInt32;
}

}  // namespace

void Buffer::grow(size_t size) {
  capacity_ = std::max(size + 256, 2 * capacity_);
  auto larger = std::make_unique_for_overwrite<char[]>(capacity_);
  view().copy(larger.get(), size_);
  bytes_ = std::move(larger);
}

void put_integer(Buffer& out, int32_t value) {
  const Type type = value == kMissingInteger ? kInt8 : smallest_type(value, value);
  char* const at = out.room(1 + sizeof value);
  at[0] = static_cast<char>(1 << 4 | type);
  // The low bytes come first, so the smaller types are a start of the largest.
  store<int32_t>(at + 1, value == kMissingInteger ? INT8_MIN : value);
  out.end_at(at + 1 + size_of(type));
}

void put_numbers(Buffer& out, std::span<const int32_t> values, size_t width, bool are_floats) {
  const auto [lowest, highest] = are_floats ? std::pair(0, 0) : integer_range(values);
  const Type type = are_floats ? kFloat : smallest_type(lowest, highest);
  put_type(out, type, width);
  char* const at = out.extend(values.size() * size_of(type));
  if (size_of(type) < sizeof(int32_t)) {
    narrow_integers(values, size_of(type), at);
  } else {
    store_words(at, values);
  }
}

}  // namespace h1fmt::io::bcf
