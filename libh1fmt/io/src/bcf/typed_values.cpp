#include "bcf/typed_values.hpp"

#include <algorithm>
#include <tuple>

#include "bcf/vector_loops.hpp"

namespace h1fmt::io::bcf {
void Buffer::grow(size_t size) {
  capacity_ = std::max(size + 256, 2 * capacity_);
  auto larger = std::make_unique_for_overwrite<char[]>(capacity_);
  view().copy(larger.get(), size_);
  bytes_ = std::move(larger);
}

void put_numbers(Buffer& out, std::span<const int32_t> values, size_t width, bool are_floats) {
  // A site's few values, or one sample's, are done before a vector loop has started.
  const bool is_short = values.size() <= 16;
  int32_t lowest = 0, highest = 0;
  if (!are_floats && !is_short) std::tie(lowest, highest) = integer_range(values);
  for (size_t i = 0; is_short && i < values.size(); ++i) {
    lowest = std::min(lowest, values[i] <= kEndOfIntegers ? 0 : values[i]);
    highest = std::max(highest, values[i]);
  }
  const Type type = are_floats ? kFloat : smallest_type(lowest, highest);
  put_type(out, type, width);
  const size_t size = size_of(type);
  char* const at = out.room(values.size() * size + sizeof(int32_t));
  out.end_at(at + values.size() * size);
  if (size == sizeof(int32_t)) return store_words(at, values);
  if (!is_short) return narrow_integers(values, size, at);
  for (size_t i = 0; i < values.size(); ++i) store(at + i * size, narrowed(values[i], type));
}

}  // namespace h1fmt::io::bcf
