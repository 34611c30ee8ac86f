// The ROWS section: a block's rows, whose widths and counts are known from its other sections.
#pragma once

#include <array>
#include <memory>
#include <span>
#include <string>

#include "h1fmt/container.hpp"
#include "h1fmt/record.hpp"

namespace h1fmt {

enum RowCoding : uint8_t { kDirectRows, kRunRows, kMixedRows };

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

class RowDecoder {
 public:
  virtual ~RowDecoder() = default;
  virtual Row row(size_t number) = 0;
};

std::string encode_direct_rows(std::span<const RowToEncode> rows);
std::unique_ptr<RowDecoder> open_direct_rows(std::string payload, std::vector<RowShape> shapes);

std::string encode_sorted_rows(std::span<const RowToEncode> rows, RowCoding coding);
std::unique_ptr<RowDecoder> open_sorted_rows(std::string payload, std::vector<RowShape> shapes,
                                             const Limits& limits);

}  // namespace h1fmt
