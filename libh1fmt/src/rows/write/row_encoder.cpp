#include <algorithm>

#include "base/bits.hpp"
#include "base/bytes.hpp"
#include "entropy/range_coder.hpp"
#include "rows/sorted_row_model.hpp"

namespace h1fmt {
namespace {

/// Gathers the numbers of a block's runs, which can be counted only once they are all known.
struct RunEncoder {
  static constexpr bool kEncodes = true;
  std::vector<uint64_t> values;
  std::vector<uint16_t> contexts;

  /// A number up to `all`, which is itself by far the likeliest of the large ones, and becomes 0.
  uint32_t code(uint32_t value, uint32_t all, unsigned context) {
    if (all == 0) return 0;
    values.push_back(value == all ? 0 : value + 1);
    contexts.push_back(context);
    return value;
  }
  std::string finish() const {
    return encode_counted(values, contexts,
                          Alphabet({}, values.empty() ? 0 : std::ranges::max(values), 1));
  }
};

}  // namespace

std::string encode_direct_rows(std::span<const RowToEncode> rows) {
  BitWriter out;
  out.put(kDirectRows, kFormsOffset);
  for (const auto& [row, kind] : rows) out.put(!list_is_cheaper(row->count(), row->width()), 1);
  for (const auto& [row, kind] : rows) {
    const uint64_t width = row->width();
    if (list_is_cheaper(row->count(), width)) {
      row->for_each([&](uint32_t haplotype) { out.put(haplotype, index_bits(width)); });
      continue;
    }
    const std::vector<uint64_t> words = row->to_words();
    for (uint64_t bit = 0; bit < width; bit += 32) {
      out.put(static_cast<uint32_t>(words[bit / 64] >> (bit % 64)),
              std::min<uint64_t>(32, width - bit));
    }
  }
  return out.finish();
}

std::string encode_sorted_rows(std::span<const RowToEncode> rows, RowCoding coding) {
  uint32_t widest = 0;
  for (const auto& [row, kind] : rows) widest = std::max(widest, row->width());
  // Sorting on a rare allele tears relatives apart for little gain, and costs O(H).
  const auto bits = static_cast<int>(index_bits(widest));
  const uint64_t threshold = std::max(1, coding == kMixedRows ? bits * 2 / 3 - 1 : bits - 3);
  std::string out(1, static_cast<char>(coding));
  put_varint(out, threshold);

  SortedRowModel<HaplotypeOrder> model(coding, threshold, whole_order);
  RunEncoder run_coder;
  RangeEncoder bit_coder;
  std::vector<Run> runs;
  for (const auto& [row, kind] : rows) {
    const RowShape shape{row->width(), row->count(), kind};
    model.state(shape).order.find_runs(*row, runs);
    model.code(run_coder, bit_coder, shape, runs, [](const HaplotypeOrder&) {});
  }
  put_string(out, run_coder.finish());
  return out + bit_coder.finish();
}

}  // namespace h1fmt
