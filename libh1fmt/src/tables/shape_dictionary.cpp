#include <algorithm>
#include <cstring>
#include <map>

#include "base/decimal.hpp"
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
      Piece piece{in.bytes(plain)};
      const uint8_t code = in.byte();
      if (code != kEscape) piece.code = static_cast<ShapeCode>(code);
      read_gap(in, earlier, piece);
      const auto add = [&](Piece next) {
        next.text.copy(next.head, sizeof next.head);
        if (!next.text.empty() || next.code != kEndShape) pieces_.push_back(next);
      };
      add(piece);
      if (code == kEscape) add({in.bytes(1)});
      if (code == kEndShape) break;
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

void ShapeDictionary::read_gap(ByteReader& in, size_t earlier, Piece& piece) {
  if (piece.code == kDecimal) {
    piece.width = in.byte();
    const uint8_t scale = in.byte();
    piece.scale = scale % kTrimZeros;
    piece.trims = scale >= kTrimZeros;
    if (piece.width < 1 || piece.width > kMaxDigits || piece.scale > kMaxDigits) {
      corrupt("shape", "a number's width or scale is out of range");
    }
  } else if (piece.code == kCopyCell) {
    const uint64_t back = in.varint();
    if (back == 0 || back > earlier) corrupt("shape", "a shape copies a column that is not there");
    piece.back = back;
  }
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
  std::vector<uint32_t> rows(column.size());
  size_t count = 0;
  for (size_t cell = 0; cell < column.size(); ++cell) {
    rows[count] = cells.rows[cell];
    count += slot < numbers_in_shape_[cells.values[cell]];
  }
  return {rows.begin(), rows.begin() + count};
}

std::vector<uint8_t> ShapeDictionary::scales_of(const Column& column, size_t slot) const {
  std::vector<uint8_t> by_shape(numbers_in_shape_.size()), scales;
  for (size_t shape = 0; shape < by_shape.size(); ++shape) {
    size_t numbers = 0;
    for (const Piece& piece : pieces(shape)) {
      const bool is_number = piece.code == kInteger || piece.code == kDecimal;
      if (is_number && numbers++ == slot) by_shape[shape] = piece.scale;
    }
  }
  for (const uint64_t shape : column.cells.values) {
    if (slot < numbers_in_shape_[shape]) scales.push_back(by_shape[shape]);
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
  if (value >= kShortNumbers.size()) return print_decimal(out, value, 0, 1, false);
  std::memcpy(out, kShortNumbers[value].data(), 4);
  return out + kShortNumbers[value][3];
}

}  // namespace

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
      if (piece.code == kCopyCell) most += earlier[earlier.size() - piece.back]->text_size();
    }
  }
  // A piece is checked once it is written, unless its text is long.
  column.text.resize(size + sizeof Piece::head + kLongestNumber + Column::kSlack);
  column.ends.resize(column.size());
  char* const begin = column.text.data();
  char* const end = begin + size;
  char* out = begin;
  const auto check = [](bool fits) {
    if (!fits) corrupt("column-size", "a column's text is not of the stated size");
  };
  const auto copy = [&](std::string_view text) {
    check(out <= end && text.size() <= static_cast<size_t>(end - out));
    out = copy_short(text, out);
  };
  const uint64_t* const shapes = column.cells.values.data();
  uint32_t* const ends = column.ends.data();
  const Piece* const all = pieces_.data();
  const size_t* const starts = starts_.data();
  for (size_t cell = 0, cells = column.size(); cell < cells; ++cell) {
    const uint64_t** slot = next.data();
    for (const Piece& piece :
         std::span(all + starts[shapes[cell]], all + starts[shapes[cell] + 1])) {
      if (const size_t length = piece.text.size(); length <= sizeof piece.head) {
        std::memcpy(out, piece.head, sizeof piece.head);
        out += length;
      } else {
        copy(piece.text);
      }
      if (piece.code == kInteger) {
        out = print_integer(out, *(*slot++)++);
      } else if (piece.code == kDecimal) {
        out = print_decimal(out, *(*slot++)++, piece.scale, piece.width, piece.trims);
      } else if (piece.code == kCopyCell) {
        const std::string_view text =
            sources.try_emplace(piece.back, *earlier[earlier.size() - piece.back])
                .first->second.at(column.cells.rows[cell]);
        // Copies of nothing would let a shape take any time while writing nothing.
        if (text.empty()) corrupt("shape", "a shape copies a cell that is absent or empty");
        copy(text);
      }
      check(out <= end);
    }
    ends[cell] = out - begin;
  }
  check(out == end);
}

}  // namespace h1fmt
