// The ROWS section: a block's rows, whose widths and counts are known from its other sections.
// See spec/matrix.md, "ROWS".
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/container.hpp"
#include "h1fmt/record.hpp"

namespace h1fmt {

enum RowCoding : uint8_t { kDirectRows, kRunRows, kMixedRows };
/// Among direct rows, the bit at which their forms begin: after the coding byte.
inline constexpr uint64_t kFormsOffset = 8;

/// A record's rows that are not alleles, in stored order.
inline constexpr std::array<Row Genotypes::*, 4> kMarkRows = {
    &Genotypes::missing, &Genotypes::absent, &Genotypes::other_phase, &Genotypes::leading_mark};
inline constexpr uint8_t kAlleleRow = kMarkRows.size();

/// A row with at least one member; others are not stored.
struct RowShape {
  uint32_t width;
  uint32_t count;
  uint8_t kind;  ///< A place in kMarkRows, or kAlleleRow.
};

struct RowToEncode {
  const Row* row;
  uint8_t kind;
};

/// What a row counts for against the limit on rows that are held together.
constexpr uint64_t held_row_bytes(uint64_t count, uint64_t width) {
  return std::min(4 * count, width / 8);
}

/// Sorted rows keep an order for each width, so the sum of a block's widths has a limit.
class RowWidths {
 public:
  explicit RowWidths(const Limits& limits) : limit_(limits.haplotypes) {}
  void add(uint32_t width) {
    if (std::ranges::find(seen_, width) != seen_.end()) return;
    seen_.push_back(width);
    sum_ = within_limit(sum_ + width, limit_, "haplotypes over all ploidies");
  }

 private:
  uint64_t limit_, sum_ = 0;
  std::vector<uint32_t> seen_;
};

class RowDecoder {
 public:
  virtual ~RowDecoder() = default;
  virtual void read(size_t number, Row& row) = 0;
};

std::string encode_direct_rows(std::span<const RowToEncode> rows);
std::unique_ptr<RowDecoder> open_direct_rows(std::string payload, std::vector<RowShape> shapes);

std::string encode_sorted_rows(std::span<const RowToEncode> rows, RowCoding coding);
/// Given some of the file's `samples`, ascending, the rows have only their members, and cost less.
std::unique_ptr<RowDecoder> open_sorted_rows(std::string payload, std::vector<RowShape> shapes,
                                             const Limits& limits, size_t samples = 0,
                                             std::vector<uint32_t> some = {});

}  // namespace h1fmt
