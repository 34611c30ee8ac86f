#include "tiles/cell_shape.hpp"

#include <algorithm>
#include <array>
#include <mutex>
#include <span>
#include <string>

#include "base/bytes.hpp"
#include "base/decimal.hpp"

namespace h1fmt {
namespace {

/// The small numbers of a style, spelled once: depths, qualities and probabilities are among them.
std::span<const uint64_t> spellings_of(uint8_t style) {
  constexpr size_t kStyles = 2 * (kMostDecimals + 1);
  static std::array<std::vector<uint64_t>, kStyles> tables;
  static std::array<std::once_flag, kStyles> made;
  const size_t at = 2 * decimals_of(style) + style / kTrimmedStyle;
  std::call_once(made[at], [&] {
    constexpr size_t kSpelled = 4096;
    tables[at].reserve(kSpelled);
    while (tables[at].size() < kSpelled) {
      char text[CellShape::kPieceRoom] = {};
      const ptrdiff_t size = CellShape::spell(text, tables[at].size(), style) - text;
      if (size > 7) break;
      text[7] = static_cast<char>(size);
      std::memcpy(&tables[at].emplace_back(), text, 8);
    }
  });
  return tables[at];
}

void require_shape(bool holds) {
  if (!holds) corrupt("stripe-shape", "a shape's code, style or number of gaps is out of range");
}

}  // namespace

char* CellShape::spell(char* out, uint32_t number, uint8_t style) {
  return print_decimal(out, number, decimals_of(style), 1, style >= kTrimmedStyle);
}

CellShape::CellShape(std::string_view stored)
    : is_absent_(stored.size() == 1 && stored[0] == kNoCell) {
  for (ByteReader in(stored); !is_absent_ && !in.at_end();) {
    const uint8_t code = in.byte();
    require_shape(code != kNoCell);
    const bool is_gap = code == kWholeNumber || code == kFraction;
    if (pieces_.empty() || pieces_.back().spellings ||
        (!is_gap && pieces_.back().size == sizeof Piece::text)) {
      pieces_.emplace_back();
    }
    Piece& piece = pieces_.back();
    if (!is_gap) {
      piece.text[piece.size++] = static_cast<char>(code == kLiteralByte ? in.byte() : code);
      continue;
    }
    piece.style = code == kFraction ? in.byte() : 0;
    require_shape(decimals_of(piece.style) <= kMostDecimals && ++gaps_ <= kMostGaps);
    const std::span<const uint64_t> spellings = spellings_of(piece.style);
    piece.spellings = spellings.data();
    piece.spelled = spellings.size();
  }
  find_items();
}

uint32_t CellShape::count_gaps(std::string_view stored) {
  uint32_t gaps = 0;
  for (size_t at = 0; at < stored.size(); ++at) {
    gaps += stored[at] == kWholeNumber || stored[at] == kFraction;
    at += stored[at] == kLiteralByte || stored[at] == kFraction;
  }
  return gaps;
}

void CellShape::find_items() {
  if (is_absent_) items_.push_back({.is_missing = true});
  // The shape with a # for each gap, and a ? for a byte that no list has.
  std::string outline;
  std::vector<uint8_t> decimals;
  for (const Piece& piece : pieces_) {
    for (const char c : std::string_view(piece.text, piece.size)) outline += c == '#' ? '?' : c;
    if (!piece.spellings) continue;
    outline += '#';
    decimals.push_back(decimals_of(piece.style));
  }
  uint8_t gap = 0;
  for (size_t begin = 0; !is_absent_ && begin <= outline.size();) {
    const auto item = std::string_view(outline).substr(begin, outline.find(',', begin) - begin);
    begin += item.size() + 1;
    if (item == ".") {
      items_.push_back({.is_missing = true});
    } else if (item == "#" || item == "-#") {
      items_.push_back({false, item[0] == '-', gap, decimals[gap]});
      ++gap;
    } else {
      return items_.clear();
    }
  }
}

}  // namespace h1fmt
