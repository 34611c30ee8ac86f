// A counted stream: integers coded by rANS with frequencies that are stored, one table for each
// context. It is larger than what the adaptive models give, and many times faster.
// See spec/codecs.md, "The counted stream".
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/bits.hpp"

namespace h1fmt {

inline constexpr size_t kMaxTokens = 256;
inline constexpr size_t kMaxCountedContexts = 1024;
inline constexpr unsigned kFrequencyBits = 12;
inline constexpr uint32_t kStateFloor = 1U << 16;

/// Stands for the values from `base` on that `extra_bits` more bits tell apart.
struct Token {
  uint64_t base = 0;
  unsigned extra_bits = 0;
};

/// The writer's choice of tokens: one for each magnitude, and one for each value that is much
/// more common than its neighbours.
class Alphabet {
 public:
  /// A magnitude is a bit length and the `precision` bits, 1 or 2, below the leading one.
  Alphabet(std::span<const uint64_t> sample, uint64_t largest, unsigned precision);

  const std::vector<Token>& tokens() const { return tokens_; }
  uint8_t token(uint64_t value) const {
    const Exact& exact = exact_[slot(value)];
    const uint8_t rough = magnitude(value);
    return rough ^ ((rough ^ exact.token) & -uint8_t{exact.value == value});
  }

 private:
  struct Exact {
    uint64_t value = 0;
    uint8_t token = 0;
  };
  static constexpr unsigned kSlotBits = 9;
  static size_t slot(uint64_t value) { return value * 0x9E3779B97F4A7C15 >> (64 - kSlotBits); }
  uint8_t magnitude(uint64_t value) const {
    const unsigned extra = std::bit_width(value | 1U << precision_) - precision_ - 1;
    return (extra << precision_) + (value >> extra);
  }

  unsigned precision_;
  std::vector<Token> tokens_;
  std::array<Exact, size_t{1} << kSlotBits> exact_;
};

std::string encode_counted(std::span<const uint64_t> values, std::span<const uint16_t> contexts,
                           const Alphabet& alphabet);

/// Frequencies that sum to 2^kFrequencyBits, in proportion to the squares of `roots`.
std::vector<uint32_t> frequencies_from(std::span<const uint32_t> roots);

class CountedDecoder {
 public:
  /// `bytes` must outlive this.
  explicit CountedDecoder(std::string_view bytes);

  /// A loop that keeps a copy of its own has it in registers.
  struct Place {
    uint64_t bit = 0, word = 32;
    uint32_t state = 0;
  };
  Place place() const { return place_; }

  [[gnu::always_inline]] uint64_t next(size_t context) { return next(context, place_); }
  [[gnu::always_inline]] uint64_t next(size_t context, Place& at) const {
    const Table* const table = by_context_[context];
    if (table == nullptr) refuse_context();
    const uint32_t slot = at.state % (1U << kFrequencyBits);
    // Each value waits for the state that the last one left, so that takes as few steps as can be.
    Entry entry = table->first[slot >> kLookupShift];
    while (slot - entry.start >= entry.frequency) [[unlikely]] {
        entry = table->by_token[entry.token + 1];
      }
    const uint32_t state = entry.frequency * (at.state >> kFrequencyBits) + slot - entry.start;
    const bool is_low = state < kStateFloor;
    const uint32_t refilled = state << 16 | bits_at(words_, at.word, 16);
    at.state = state ^ ((state ^ refilled) & -uint32_t{is_low});
    at.word += 16 * unsigned{is_low};
    const Token& token = tokens_[entry.token];
    return token.base + (has_extra_bits_ ? take_bits(token.extra_bits, at) : 0);
  }

 private:
  static constexpr unsigned kLookupShift = 4;
  /// A token, and the slots that it has.
  struct alignas(8) Entry {
    uint16_t frequency, start, token;
  };
  struct Table {
    /// That of every sixteenth slot.
    std::array<Entry, (1U << (kFrequencyBits - kLookupShift))> first;
    std::array<Entry, kMaxTokens> by_token;
  };

  [[gnu::always_inline]] uint64_t take_bits(unsigned length, Place& at) const {
    uint64_t value = bits_at(bits_, at.bit, std::min(length, 32U));
    if (length > 32) value |= uint64_t{bits_at(bits_, at.bit + 32, length - 32)} << 32;
    at.bit += length;
    return value;
  }
  uint64_t take_number();
  void read_table(Table& table, uint64_t listed);
  [[noreturn]] static void refuse_context();

  std::string_view bits_, words_;
  Place place_;
  bool has_extra_bits_ = false;
  std::vector<Token> tokens_;
  std::vector<std::unique_ptr<Table>> tables_;
  std::array<const Table*, kMaxCountedContexts> by_context_{};
};

}  // namespace h1fmt
