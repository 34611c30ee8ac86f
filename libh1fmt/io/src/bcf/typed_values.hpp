// BCF's typed values, as bytes (VCF 4.5, section 6.3.3).
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <span>
#include <string_view>

#include "h1fmt/error.hpp"

namespace h1fmt::io::bcf {

enum Type : uint8_t { kNull = 0, kInt8 = 1, kInt16 = 2, kInt32 = 3, kFloat = 5, kChar = 7 };

constexpr size_t size_of(Type type) {
  return type == kInt16 ? 2 : type == kInt32 || type == kFloat ? 4 : type != kNull;
}
constexpr bool is_integer(Type type) { return type >= kInt8 && type <= kInt32; }

// In memory a value is 32 bits: an integer, or a float's bits. The lowest eight integers of each
// size are reserved, and the first two of them say "missing" and "the vector has ended".
constexpr int32_t kReserved = 8;
constexpr int32_t kMissingInteger = INT32_MIN, kEndOfIntegers = INT32_MIN + 1;
constexpr int32_t kMissingFloat = 0x7f800001, kEndOfFloats = 0x7f800002;
constexpr int32_t missing_value(bool is_float) {
  return is_float ? kMissingFloat : kMissingInteger;
}
constexpr int32_t end_of_vector(bool is_float) { return missing_value(is_float) + 1; }

/// A slot of GT with the reference allele, unphased.
constexpr int32_t kReference = 2;

/// A count from here on does not fit the type's byte, and follows it as a typed integer.
constexpr size_t kLongCount = 15;
/// The two lengths with which a record starts, and its fields of fixed size after them.
constexpr size_t kLengthBytes = 8, kFixedBytes = 24;
/// Where those fields are in the record. The number of samples has three bytes.
constexpr size_t kContigAt = 8, kPositionAt = 12, kSpanAt = 16, kQualityAt = 20, kEntriesAt = 24,
                 kAllelesAt = 26, kSamplesAt = 28, kFieldsAt = 31;

/// Little-endian, at any alignment.
template <class Integer>
Integer load(const char* at) {
  std::make_unsigned_t<Integer> value = 0;
  if constexpr (std::endian::native == std::endian::little) {
    std::memcpy(&value, at, sizeof value);
  } else {
    for (size_t i = sizeof value; i-- > 0;) value = value << 8 | static_cast<uint8_t>(at[i]);
  }
  return static_cast<Integer>(value);
}
template <class Integer>
void store(char* at, Integer value) {
  if constexpr (std::endian::native == std::endian::little) {
    std::memcpy(at, &value, sizeof value);
  } else {
    for (size_t i = 0; i < sizeof value; ++i) at[i] = static_cast<char>(value >> (8 * i));
  }
}

/// Integers or floats of four bytes.
template <class Word>
void store_words(char* at, std::span<const Word> words) {
  if constexpr (std::endian::native == std::endian::little) {
    std::memcpy(at, words.data(), words.size_bytes());
  } else {
    for (size_t i = 0; i < words.size(); ++i) store(at + 4 * i, std::bit_cast<int32_t>(words[i]));
  }
}

/// Bytes that grow without being zeroed first.
class Buffer {
 public:
  size_t size() const { return size_; }
  char* data() { return bytes_.get(); }
  std::string_view view() const { return {bytes_.get(), size_}; }
  void truncate(size_t size) { size_ = size; }

  /// Where the next `count` bytes can go. They belong to the buffer once `end_at` is called.
  char* room(size_t count) {
    if (size_ + count >= capacity_) grow(size_ + count);
    return bytes_.get() + size_;
  }
  void end_at(const char* end) { size_ = end - bytes_.get(); }
  /// Adds `count` bytes for the caller to fill.
  char* extend(size_t count) {
    char* const at = room(count);
    size_ += count;
    return at;
  }
  void append(std::string_view bytes) { bytes.copy(extend(bytes.size()), bytes.size()); }
  void push_back(char byte) { *extend(1) = byte; }

 private:
  void grow(size_t size);

  std::unique_ptr<char[]> bytes_;
  size_t size_ = 0, capacity_ = 0;
};

constexpr Type smallest_type(int32_t lowest, int32_t highest) {
  if (lowest >= INT8_MIN + kReserved && highest <= INT8_MAX) return kInt8;
  return lowest >= INT16_MIN + kReserved && highest <= INT16_MAX ? kInt16 : kInt32;
}
/// With the marks of a smaller type. The low bytes come first, so that type's are the start of it.
constexpr int32_t narrowed(int32_t value, Type type) {
  return value > kEndOfIntegers ? value : (type == kInt8 ? INT8_MIN : INT16_MIN) + (value & 1);
}

/// A typed integer of the smallest type, which may be `kMissingInteger`.
inline void put_integer(Buffer& out, int32_t value) {
  const Type type = value == kMissingInteger ? kInt8 : smallest_type(value, value);
  char* const at = out.room(1 + sizeof value);
  at[0] = static_cast<char>(1 << 4 | type);
  store(at + 1, narrowed(value, type));
  out.end_at(at + 1 + size_of(type));
}
/// The type and the count, before the values.
inline void put_type(Buffer& out, Type type, size_t count) {
  out.push_back(static_cast<char>((count < kLongCount ? count : kLongCount) << 4 | type));
  if (count >= kLongCount) put_integer(out, static_cast<int32_t>(count));
}
inline void put_string(Buffer& out, std::string_view text) {
  put_type(out, kChar, text.size());
  out.append(text);
}
/// The type, the count `width`, and all the values: `width` for each sample, or for the one site.
/// Integers get the smallest type that holds them all.
void put_numbers(Buffer& out, std::span<const int32_t> values, size_t width, bool are_floats);

/// A vector of `width` values, or one for each sample.
struct Values {
  Type type = kNull;
  size_t width = 0;
  std::string_view bytes;

  /// Of a numeric type.
  int32_t operator[](size_t i) const {
    const auto widen = [](int32_t value, int32_t lowest) {
      return value < lowest + 2 ? kMissingInteger + (value - lowest) : value;
    };
    if (type == kInt8) return widen(load<int8_t>(bytes.data() + i), INT8_MIN);
    if (type == kInt16) return widen(load<int16_t>(bytes.data() + 2 * i), INT16_MIN);
    return load<int32_t>(bytes.data() + 4 * i);
  }
};

/// Reads typed values, and throws at any that runs past the end.
class Cursor {
 public:
  explicit Cursor(std::string_view bytes) : rest_(bytes) {}

  Values values(size_t vectors = 1) {
    const uint8_t descriptor = take(1)[0];
    const auto type = static_cast<Type>(descriptor & 15);
    const size_t width = descriptor >> 4 == kLongCount ? number() : descriptor >> 4;
    if (!is_integer(type) && type != kFloat && type != kChar && (type != kNull || width > 0)) {
      invalid("a value has a type that BCF does not have");
    }
    return {type, width, take(uint64_t{width} * size_of(type) * vectors)};
  }
  /// A key or a count.
  int32_t number() {
    const uint8_t descriptor = take(1)[0];
    const auto type = static_cast<Type>(descriptor & 15);
    const int32_t value =
        is_integer(type) && descriptor >> 4 == 1 ? Values{type, 1, take(size_of(type))}[0] : -1;
    if (value < 0) invalid("a key or a count is negative, or is no integer");
    return value;
  }

 private:
  std::string_view take(uint64_t size) {
    if (size > rest_.size()) invalid("its values run past its end");
    const std::string_view taken(rest_.data(), size);
    rest_.remove_prefix(size);
    return taken;
  }

  std::string_view rest_;
};

}  // namespace h1fmt::io::bcf
