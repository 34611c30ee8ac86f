// Text cells as shapes, with gaps for numbers and for copies of other cells.
// See spec/tables.md, "Shapes".
#pragma once

#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "tables/table.hpp"

namespace h1fmt {

inline constexpr size_t kMaxSlots = 32;

/// In a shape, these bytes are instructions; all others stand for themselves.
enum ShapeCode : uint8_t { kEndShape, kEscape, kInteger, kDecimal, kCopyCell };
/// Added to a decimal's scale: zeros at the end of the fraction are not printed.
inline constexpr uint8_t kTrimZeros = 128;

/// The n-th numbers of a column's cells.
struct Slot {
  Field* field;
  std::vector<uint8_t> scales;
};

/// Finds a text column's cell at ascending rows.
class CellCursor {
 public:
  explicit CellCursor(const Column& column) : column_(&column) {}
  /// Empty if the row has none.
  std::string_view at(uint32_t row);

 private:
  const Column* column_;
  size_t next_ = 0;
};

/// Fills in the column's shape numbers and appends its dictionary to `out`. The slots' fields are
/// added to `storage`.
std::vector<Slot> split_column(Column& column, std::span<const Column* const> earlier,
                               std::deque<Field>& storage, std::string& out);

class ShapeDictionary {
 public:
  /// `earlier` is the number of text columns that a shape may copy from.
  ShapeDictionary(ByteReader& in, size_t earlier);

  size_t slot_count() const { return slot_count_; }
  /// The number of values that the column's shapes call for.
  uint64_t count_numbers(const Column& column) const;
  /// The rows whose cells have a number in this slot, and the scales of those numbers.
  std::vector<uint32_t> rows_of(const Column& column, size_t slot) const;
  std::vector<uint8_t> scales_of(const Column& column, size_t slot) const;
  /// Builds the column's text, which must take exactly `size` bytes.
  void render(Column& column, std::span<const Field* const> slots,
              std::span<const Column* const> earlier, uint64_t size) const;

 private:
  /// Literal text, and then a gap unless the code is kEndShape.
  struct Piece {
    std::string_view text;
    /// The start of the text, where eight bytes can be read.
    char head[8] = {};
    ShapeCode code = kEndShape;
    uint8_t width = 1, scale = 0;
    bool trims = false;
    uint32_t back = 0;
  };
  std::span<const Piece> pieces(uint64_t shape) const {
    return {pieces_.data() + starts_[shape], pieces_.data() + starts_[shape + 1]};
  }
  static void read_gap(ByteReader& in, size_t earlier, Piece& piece);

  std::vector<Piece> pieces_;
  std::vector<size_t> starts_{0};
  std::vector<uint8_t> numbers_in_shape_;
  size_t slot_count_ = 0, fewest_numbers_ = kMaxSlots;
};

}  // namespace h1fmt
