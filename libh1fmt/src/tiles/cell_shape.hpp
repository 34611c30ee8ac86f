// The shape of one sample's text for one FORMAT key: literal text with gaps for numbers.
// See spec/tiles.md, "Shapes".
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "base/words.hpp"

namespace h1fmt {

/// In a stored shape, these bytes are instructions; all others stand for themselves.
enum CellCode : uint8_t { kNoCell, kLiteralByte, kWholeNumber, kFraction };
/// A number's *style* is its decimals, plus this if zeros at their end are not printed.
inline constexpr uint8_t kTrimmedStyle = 128;
inline constexpr unsigned kMostDecimals = 9;
inline constexpr size_t kMostGaps = 255;

constexpr unsigned decimals_of(uint8_t style) { return style % kTrimmedStyle; }
inline constexpr uint32_t kDecimalUnits[kMostDecimals + 1] = {
    1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000};

/// A shape made ready for printing, and for reading as a list of numbers.
class CellShape {
 public:
  /// Up to eight bytes of text, and then a number if it has `spellings`.
  struct Piece {
    char text[8] = {};
    /// For each number below `spelled`: its text, with the length in the last of the eight bytes.
    const uint64_t* spellings = nullptr;
    uint16_t spelled = 0;
    uint8_t size = 0, style = 0;

    /// May write nine bytes past the end that it returns.
    [[gnu::always_inline]] char* print_number(char* out, uint32_t number) const {
      if (number >= spelled) [[unlikely]] {
        return spell(out, number, style);
      }
      const auto* const spelling = reinterpret_cast<const char*>(spellings + number);
      std::memcpy(out, spelling, 8);
      return out + spelling[7];
    }
  };
  /// One of the comma-separated items of a shape that is a list.
  struct Item {
    bool is_missing = false, is_negative = false;
    uint8_t gap = 0, decimals = 0;
  };

  /// Throws *corrupt* unless `stored` is a shape.
  explicit CellShape(std::string_view stored);

  /// For a shape that is known to be sound.
  static uint32_t count_gaps(std::string_view stored);

  /// The sample's column ends before this key.
  bool is_absent() const { return is_absent_; }
  bool is_empty() const { return pieces_.empty(); }
  uint32_t gaps() const { return gaps_; }
  /// The most that `print` writes.
  size_t room() const { return pieces_.size() * kPieceRoom; }
  const std::vector<Piece>& pieces() const { return pieces_; }
  /// Empty unless each item is `.`, a gap, or a gap behind a minus sign.
  const std::vector<Item>& items() const { return items_; }

  /// The gaps take `numbers[0][sample]`, `numbers[1][sample]` and so on.
  [[gnu::always_inline]] char* print(char* out, const uint32_t* const* numbers,
                                     size_t sample) const {
    for (const Piece& piece : pieces_) {
      std::memcpy(out, piece.text, sizeof piece.text);
      out += piece.size;
      if (piece.spellings) out = piece.print_number(out, (*numbers++)[sample]);
    }
    return out;
  }

  static char* spell(char* out, uint32_t number, uint8_t style);
  /// Eight bytes of text, ten digits and a point, and the nine that printing may run over.
  static constexpr size_t kPieceRoom = 8 + 11 + 9;

 private:
  void find_items();

  std::vector<Piece> pieces_;
  std::vector<Item> items_;
  uint32_t gaps_ = 0;
  bool is_absent_ = false;
};

}  // namespace h1fmt
