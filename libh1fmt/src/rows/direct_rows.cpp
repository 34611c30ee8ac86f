// The paper's encoding: each row on its own, as a bitmap or as a list.
#include <algorithm>

#include "base/bits.hpp"
#include "rows/row_codec.hpp"

namespace h1fmt {
namespace {

class DirectRows : public RowDecoder {
 public:
  DirectRows(std::string payload, std::vector<RowShape> shapes)
      : payload_(std::move(payload)), shapes_(std::move(shapes)) {
    uint64_t offset = kFormsOffset + shapes_.size();
    for (size_t i = 0; i < shapes_.size(); ++i) {
      offsets_.push_back(offset);
      const RowShape& shape = shapes_[i];
      offset += is_bitmap(i) ? shape.width : uint64_t{shape.count} * index_bits(shape.width);
    }
    if ((offset + 7) / 8 != payload_.size()) {
      corrupt("payload-size", "the rows do not take the bytes that their counts call for");
    }
  }

  void read(size_t number, Row& row) override {
    const uint32_t width = shapes_[number].width, count = shapes_[number].count;
    const uint64_t offset = offsets_[number];
    if (is_bitmap(number)) {
      row.set_words(width, [&](std::vector<uint64_t>& words) {
        for (uint64_t bit = 0; bit < width; bit += 32) {
          const uint64_t half =
              bits_at(payload_, offset + bit, std::min<uint64_t>(32, width - bit));
          words[bit / 64] |= half << (bit % 64);
        }
      });
      if (row.count() != count) corrupt("row-count", "a bitmap does not have its stated count");
      return;
    }
    row.set_list(width, [&, bits = index_bits(width)](std::vector<uint32_t>& list) {
      list.resize(count);
      for (uint64_t i = 0; i < count; ++i) {
        list[i] = bits_at(payload_, offset + i * bits, bits);
        if (list[i] >= width || (i > 0 && list[i] <= list[i - 1])) {
          corrupt("row-list", "a list of carriers is out of order or out of range");
        }
      }
    });
  }

 private:
  bool is_bitmap(size_t number) const { return bits_at(payload_, kFormsOffset + number, 1) != 0; }

  std::string payload_;
  std::vector<RowShape> shapes_;
  std::vector<uint64_t> offsets_;
};

}  // namespace

std::unique_ptr<RowDecoder> open_direct_rows(std::string payload, std::vector<RowShape> shapes) {
  return std::make_unique<DirectRows>(std::move(payload), std::move(shapes));
}

}  // namespace h1fmt
