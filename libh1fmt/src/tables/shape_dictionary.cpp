#include <algorithm>
#include <charconv>
#include <cstring>
#include <map>

#include "base/words.hpp"
#include "tables/field_plan.hpp"
#include "tables/shapes.hpp"

namespace h1fmt {

std::string_view CellCursor::at(uint32_t row) {
  const std::vector<uint32_t>& rows = column_->cells.rows;
  if (row < rows.size() && rows[row] == row) return column_->string(row);
  next_ = std::lower_bound(rows.begin() + next_, rows.end(), row) - rows.begin();
  return next_ < rows.size() && rows[next_] == row ? column_->string(next_) : std::string_view();
}

ShapeDictionary::ShapeDictionary(ByteReader& in, size_t earlier) {
  for (uint64_t left = in.count(); left > 0; --left) {
    size_t numbers = 0;
    for (;;) {
      const std::string_view ahead = ByteReader(in).rest();
      const size_t plain =
          std::ranges::find_if(ahead, [](uint8_t c) { return c <= kCopyCell; }) - ahead.begin();
      if (plain > 0) pieces_.push_back({.code = kEscape, .text = in.bytes(plain)});
      const uint8_t code = in.byte();
      if (code == kEndShape) break;
      pieces_.push_back(read_gap(in, code, earlier));
      numbers += code == kInteger || code == kDecimal;
      if (numbers > kMaxSlots) {
        corrupt("shape", "a shape has more than 32 numbers");
      }
    }
    starts_.push_back(pieces_.size());
    numbers_in_shape_.push_back(numbers);
    slot_count_ = std::max(slot_count_, numbers);
    fewest_numbers_ = std::min(fewest_numbers_, numbers);
  }
}

ShapeDictionary::Piece ShapeDictionary::read_gap(ByteReader& in, uint8_t code, size_t earlier) {
  Piece piece{.code = static_cast<ShapeCode>(code)};
  if (code == kEscape) {
    piece.text = in.bytes(1);
  } else if (code == kDecimal) {
    piece.width = in.byte();
    const uint8_t scale = in.byte();
    piece.scale = scale % kTrimZeros;
    piece.trims = scale >= kTrimZeros;
    if (piece.width < 1 || piece.width > kMaxDigits || piece.scale > kMaxDigits) {
      corrupt("shape", "a number's width or scale is out of range");
    }
  } else if (code == kCopyCell) {
    const uint64_t back = in.varint();
    if (back == 0 || back > earlier) corrupt("shape", "a shape copies a column that is not there");
    piece.back = back;
  }
  return piece;
}

uint64_t ShapeDictionary::count_numbers(const Column& column) const {
  uint64_t count = 0;
  for (const uint64_t shape : column.cells.values) {
    if (shape >= numbers_in_shape_.size())
      corrupt("shape", "a cell names a shape that is not there");
    count += numbers_in_shape_[shape];
  }
  return count;
}

std::vector<uint32_t> ShapeDictionary::rows_of(const Column& column, size_t slot) const {
  const Field& cells = column.cells;
  if (slot < fewest_numbers_) return cells.rows;
  std::vector<uint32_t> rows;
  for (size_t cell = 0; cell < column.size(); ++cell) {
    if (slot < numbers_in_shape_[cells.values[cell]]) rows.push_back(cells.rows[cell]);
  }
  return rows;
}

std::vector<uint8_t> ShapeDictionary::scales_of(const Column& column, size_t slot) const {
  std::vector<uint8_t> scales;
  for (const uint64_t shape : column.cells.values) {
    size_t numbers = 0;
    for (const Piece& piece : pieces(shape)) {
      const bool is_number = piece.code == kInteger || piece.code == kDecimal;
      if (is_number && numbers++ == slot) scales.push_back(piece.scale);
    }
  }
  return scales;
}

namespace {

constexpr size_t kLongestNumber = 2 * kMaxDigits + 4;

/// The digits of each number below 1000, and last their count.
constexpr auto kShortNumbers = [] {
  std::array<std::array<char, 4>, 1000> all{};
  for (int number = 0; number < 1000; ++number) {
    int digits = 1 + (number > 9) + (number > 99);
    all[number][3] = static_cast<char>(digits);
    for (int left = number; digits > 0; left /= 10) {
      all[number][--digits] = static_cast<char>('0' + left % 10);
    }
  }
  return all;
}();

/// Most are depths and counts, whose lengths a branch would fail to predict.
[[gnu::always_inline]] inline char* print_integer(char* out, uint64_t value) {
  if (value >= kShortNumbers.size()) return std::to_chars(out, out + kLongestNumber, value).ptr;
  std::memcpy(out, kShortNumbers[value].data(), 4);
  return out + kShortNumbers[value][3];
}

}  // namespace

char* ShapeDictionary::print(char* out, uint64_t value, const Piece& piece) {
  unsigned scale = piece.scale;
  for (; piece.trims && scale > 0 && value % 10 == 0; --scale) value /= 10;
  std::array<char, kLongestNumber> backwards;
  unsigned digits = 0;
  for (; value != 0 || digits < scale + piece.width; value /= 10) {
    backwards[digits++] = static_cast<char>('0' + value % 10);
  }
  for (; digits > 0; --digits) {
    if (digits == scale) *out++ = '.';
    *out++ = backwards[digits - 1];
  }
  return out;
}

void ShapeDictionary::render(Column& column, std::span<const Field* const> slots,
                             std::span<const Column* const> earlier, uint64_t size) const {
  std::array<const uint64_t*, kMaxSlots> next{};
  for (size_t i = 0; i < slots.size(); ++i) next[i] = slots[i]->values.data();
  std::map<uint32_t, CellCursor> sources;
  // A large size gets no memory until the cells are seen to be able to fill it.
  for (uint64_t most = uint64_t{1} << 24, cell = 0; most < size; ++cell) {
    if (cell == column.size()) corrupt("column-size", "a column's cells cannot fill its size");
    for (const Piece& piece : pieces(column.cells.values[cell])) {
      most += piece.text.size() + kLongestNumber;
      if (piece.code == kCopyCell) most += earlier[earlier.size() - piece.back]->text.size();
    }
  }
  column.text.resize(size + kLongestNumber);
  column.ends.resize(column.size());
  char* const begin = column.text.data();
  char* out = begin;
  const auto check = [](bool fits) {
    if (!fits) corrupt("column-size", "a column's text is not of the stated size");
  };
  for (size_t cell = 0; cell < column.size(); ++cell) {
    const uint64_t** slot = next.data();
    for (const Piece& piece : pieces(column.cells.values[cell])) {
      if (piece.code == kInteger || piece.code == kDecimal) {
        const uint64_t value = *(*slot++)++;
        out = piece.code == kInteger ? print_integer(out, value) : print(out, value, piece);
        check(out <= begin + size);
        continue;
      }
      std::string_view text = piece.text;
      if (piece.code == kCopyCell) {
        text = sources.try_emplace(piece.back, *earlier[earlier.size() - piece.back])
                   .first->second.at(column.cells.rows[cell]);
        // Copies of nothing would let a shape take any time while writing nothing.
        if (text.empty()) corrupt("shape", "a shape copies a cell that is absent or empty");
      }
      check(text.size() <= static_cast<size_t>(begin + size - out));
      out = copy_short(text, out);
    }
    column.ends[cell] = out - begin;
  }
  check(out == begin + size);
  column.text.resize(size);
}

}  // namespace h1fmt
