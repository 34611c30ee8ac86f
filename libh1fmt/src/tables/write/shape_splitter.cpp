// Splits a column's cells into shapes and numbers: `DP=31` and `DP=7` share the shape `DP=#`. The
// shapes make a dictionary, and the n-th numbers of all cells make a field.
#include <algorithm>
#include <array>
#include <unordered_map>

#include "base/words.hpp"
#include "tables/field_plan.hpp"
#include "tables/shapes.hpp"

namespace h1fmt {
namespace {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; }

constexpr std::array<char, 5> kInstructions = {kEndShape, kEscape, kInteger, kDecimal, kCopyCell};

struct Number {
  uint64_t value = 0;
  unsigned width = 1;   ///< The digits before the point, if they start with a zero.
  unsigned digits = 0;  ///< Before the point.
  unsigned scale = 0;
};

/// Reads the number at `text[at]` and moves past it.
[[gnu::always_inline]] inline Number read_number(std::string_view text, size_t& at) {
  Number number;
  const bool has_leading_zero = text[at] == '0';
  for (; at < text.size() && is_digit(text[at]) && number.digits < kMaxDigits; ++number.digits) {
    number.value = 10 * number.value + (text[at++] - '0');
  }
  if (has_leading_zero) number.width = number.digits;
  if (at + 1 < text.size() && text[at] == '.' && is_digit(text[at + 1]) &&
      number.digits < kMaxDigits) {
    for (++at; at < text.size() && is_digit(text[at]) && number.digits + number.scale < kMaxDigits;
         ++number.scale) {
      number.value = 10 * number.value + (text[at++] - '0');
    }
  }
  return number;
}

unsigned significant_digits(uint64_t value) {
  const unsigned at_least = std::bit_width(value) * 1233 >> 12;  // 1233 / 4096 is log10 2.
  return at_least + (value >= kPowersOfTen[at_least]);
}

/// How a slot's numbers are spelled. Where trailing zeros were trimmed, putting them back gives
/// 0.25 and 0.2 one shape, and numbers of one magnitude.
struct Style {
  unsigned scale = 0;
  unsigned significant = 0;
  size_t fractions = 0;
  size_t with_trailing_zero = 0;

  void observe(const Number& number) {
    if (number.scale == 0) return;
    scale = std::max(scale, number.scale);
    significant = std::max(significant, significant_digits(number.value));
    ++fractions;
    with_trailing_zero += number.value % 10 == 0;
  }

  /// Returns whether the number was padded, and has to be trimmed again.
  bool pad(Number& number) const {
    if (scale == 0 || with_trailing_zero * 50 > fractions) return false;
    if (number.scale > 0 && number.value % 10 == 0) return false;
    unsigned zeros = scale - std::min(scale, number.scale);
    if (number.value != 0) {
      zeros =
          std::min(zeros, significant - std::min(significant, significant_digits(number.value)));
      if (zeros > 3) return false;
    }
    number.value *= kPowersOfTen[zeros];
    number.scale += zeros;
    return true;
  }
};

/// Whether `word` stands whole at `text[at]`.
bool stands_at(std::string_view text, size_t at, std::string_view word) {
  const auto joins = [&](size_t i) {
    return i < text.size() && (is_letter(text[i]) || is_digit(text[i]));
  };
  return !word.empty() && word[0] == text[at] && !joins(at - 1) && is_letter(word[0]) &&
         text.substr(at).starts_with(word) && !joins(at + word.size());
}

class Splitter {
 public:
  Splitter(Column& column, std::span<const Column* const> earlier, std::deque<Field>& storage)
      : column_(column), storage_(storage) {
    find_copy_sources(earlier);
    if (column.text.find('.') < column.text_size()) find_styles();
  }

  std::vector<Slot> run(std::string& out) {
    column_.cells.values.resize(column_.size());
    column_.cells.is_label = true;
    const uint32_t* const rows = column_.cells.rows.data();
    uint64_t* const shapes = column_.cells.values.data();
    const size_t cells = column_.size();
    const bool is_uniform = sources_.empty() && has_one_text();
    std::string_view last;
    uint64_t shape = 0;
    for (size_t cell = 0; cell < cells; ++cell) {
      if (!is_uniform || cell == 0) {
        // A long cell that repeats the last, as FORMAT does, has its shape and its numbers.
        const std::string_view text = column_.string(cell);
        if (text.size() <= 8 || text != last || !sources_.empty())
          shape = find_shape(text, rows[cell]);
        last = text;
      }
      shapes[cell] = shape;
      for (size_t i = 0; i < found_; ++i) {
        if (i == slots_.size()) slots_.push_back({&storage_.emplace_back(), {}});
        OpenSlot& slot = open_[i];
        // A slot that the first cell has is likely to be in them all.
        if (slot.size == slot.room) grow(i, cell == 0 ? cells : 2 * slot.size + 16);
        slot.rows[slot.size] = rows[cell];
        slot.values[slot.size] = numbers_[i].value;
        slot.scales[slot.size++] = numbers_[i].scale;
      }
    }
    for (size_t i = 0; i < slots_.size(); ++i) grow(i, open_[i].size);
    put_varint(out, shapes_.size());
    out += dictionary_;
    return std::move(slots_);
  }

 private:
  using Key = __uint128_t;
  struct CopySource {
    uint32_t back;
    CellCursor cursor;
  };

  /// The earlier columns whose cells often turn up in this one's, as REF and ALT do in an ID.
  void find_copy_sources(std::span<const Column* const> earlier) {
    constexpr size_t kProbes = 32, kLongestProbe = 64, kMostSources = 3;
    const size_t step = column_.size() / kProbes + 1;
    for (size_t i = 0; i < std::min<size_t>(earlier.size(), 16); ++i) {
      if (earlier[i]->cells.is_constant) continue;
      CellCursor cursor(*earlier[i]);
      size_t hits = 0;
      for (size_t cell = 0; cell < column_.size(); cell += step) {
        const std::string_view word = cursor.at(column_.cells.rows[cell]);
        if (word.empty() || !is_letter(word[0])) continue;
        const std::string_view text = column_.string(cell).substr(0, kLongestProbe);
        for (size_t at = 0; at < text.size(); ++at) hits += stands_at(text, at, word);
      }
      if (hits >= 3 && sources_.size() < kMostSources) {
        sources_.push_back({static_cast<uint32_t>(earlier.size() - i), CellCursor(*earlier[i])});
      }
    }
  }

  void find_styles() {
    const size_t step = column_.size() / 512 + 1;
    for (size_t cell = 0; cell < column_.size(); cell += step) {
      const std::string_view text = column_.string(cell);
      for (size_t at = 0, slot = 0; at < std::min<size_t>(text.size(), 100) && slot < kMaxSlots;) {
        if (is_digit(text[at])) {
          styles_[slot++].observe(read_number(text, at));
        } else {
          ++at;
        }
      }
    }
  }

  /// Gives a slot's vectors this size.
  [[gnu::noinline]] void grow(size_t number, size_t room) {
    auto& [field, scales] = slots_[number];
    field->rows.resize(room);
    field->values.resize(room);
    scales.resize(room);
    open_[number] = {field->rows.data(), field->values.data(), scales.data(), open_[number].size,
                     room};
  }

  bool has_one_text() const {
    if (column_.size() == 0) return false;
    const size_t each = column_.ends[0], size = column_.text_size();
    return size == each * column_.size() &&
           column_.text.compare(0, size - each, column_.text, each, size - each) == 0 &&
           std::ranges::all_of(column_.ends, [&, end = size_t{0}](uint32_t at) mutable {
             return at == (end += each);
           });
  }

  /// The fast way for the usual cell, a few numbers and signs. It finds the numbers, and returns
  /// a key that tells the shape, with a byte for each piece; 0 for any other cell.
  [[gnu::always_inline]] Key split_short(std::string_view text) {
    Key key = 1;
    size_t found = 0;
    for (size_t at = 0; at < text.size();) {
      const uint64_t word = load_word(text.data() + at);
      const unsigned digits = std::min<size_t>(leading_digits(word), text.size() - at);
      uint8_t piece = word;
      if (key >> 120 != 0 || piece >= 0x80) return 0;
      if (digits == 0) {
        ++at;
      } else if (digits < 8 && (piece != '0' || digits == 1) &&
                 (word >> (8 * digits) & 0xff) != '.' && styles_[found].scale == 0) {
        numbers_[found++] = {digits_value(word, digits)};
        piece = 0x80;
        at += digits;
      } else {
        Number& number = numbers_[found] = read_number(text, at);
        const bool trims = styles_[found++].pad(number);
        if (number.width > 3) return 0;
        piece = 0x80 | (number.scale * 6 + (number.width - 1) * 2 + trims);
      }
      key = key << 8 | piece;
    }
    found_ = found;
    return key;
  }

  [[gnu::always_inline]] uint64_t find_shape(std::string_view text, uint32_t row) {
    const Key key = sources_.empty() ? split_short(text) : 0;
    Recent& recent = recent_[fold(key >> 64, key) >> 58];
    if (key == 0 || recent.key != key) recent = {key, shape_number(text, row)};
    return recent.shape;
  }

  [[gnu::noinline]] uint64_t shape_number(std::string_view text, uint32_t row) {
    if (!split(text, row)) {
      shape_.clear();
      found_ = 0;
      if (std::ranges::none_of(kInstructions, [&](char c) { return text.find(c) != text.npos; })) {
        shape_ = text;
      } else {
        for (const char c : text) put_literal(c);
      }
    }
    const auto [shape, is_new] = shapes_.try_emplace(shape_, shapes_.size());
    if (is_new) dictionary_.append(shape_).push_back(kEndShape);
    return shape->second;
  }

  void put_literal(char c) {
    if (static_cast<uint8_t>(c) <= kCopyCell) shape_.push_back(kEscape);
    shape_.push_back(c);
  }

  bool put_copy(std::string_view text, size_t& at, uint32_t row) {
    for (CopySource& source : sources_) {
      const std::string_view word = source.cursor.at(row);
      if (!stands_at(text, at, word)) continue;
      shape_.push_back(kCopyCell);
      put_varint(shape_, source.back);
      at += word.size();
      return true;
    }
    return false;
  }

  /// False for prose and long lists, which the dictionary's codec handles better whole.
  bool split(std::string_view text, uint32_t row) {
    constexpr size_t kMostLetters = 40;
    shape_.clear();
    found_ = 0;
    size_t letters = 0;
    for (size_t at = 0; at < text.size();) {
      if (!is_digit(text[at])) {
        if (put_copy(text, at, row)) continue;
        letters += is_letter(text[at]);
        if (letters > kMostLetters) return false;
        put_literal(text[at++]);
        continue;
      }
      if (found_ == kMaxSlots) return false;
      Number number = read_number(text, at);
      const bool trims = styles_[found_].pad(number);
      if (number.scale == 0 && number.width == 1) {
        shape_.push_back(kInteger);
      } else {
        shape_.push_back(kDecimal);
        shape_.push_back(static_cast<char>(number.width));
        shape_.push_back(static_cast<char>(number.scale + (trims ? kTrimZeros : 0)));
      }
      numbers_[found_++] = number;
    }
    return true;
  }

  Column& column_;
  std::deque<Field>& storage_;
  std::vector<CopySource> sources_;
  std::array<Style, kMaxSlots> styles_;
  std::vector<Slot> slots_;
  /// A slot while it is filled.
  struct OpenSlot {
    uint32_t* rows;
    uint64_t* values;
    uint8_t* scales;
    size_t size, room;
  };
  std::array<OpenSlot, kMaxSlots> open_{};
  std::unordered_map<std::string, uint64_t> shapes_;
  struct Recent {
    Key key = 0;
    uint64_t shape = 0;
  };
  std::array<Recent, 64> recent_;
  std::string shape_, dictionary_;
  std::array<Number, kMaxSlots> numbers_;
  size_t found_ = 0;
};

}  // namespace

std::vector<Slot> split_column(Column& column, std::span<const Column* const> earlier,
                               std::deque<Field>& storage, std::string& out) {
  return Splitter(column, earlier, storage).run(out);
}

}  // namespace h1fmt
