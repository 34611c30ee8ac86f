// The compact and archive encodings: rows in the order that the rows before them sorted.
#include <optional>

#include "base/bytes.hpp"
#include "entropy/range_coder.hpp"
#include "rows/sorted_row_model.hpp"

namespace h1fmt {
namespace {

template <class Order>
class SortedRows : public RowDecoder {
 public:
  SortedRows(std::string payload, std::vector<RowShape> shapes, MakeOrder<Order> make_order)
      : payload_(std::move(payload)),
        shapes_(std::move(shapes)),
        make_order_(std::move(make_order)) {
    restart();
  }

  void read(size_t number, Row& row) override {
    if (number < next_) restart();
    for (; next_ <= number; ++next_) {
      runs_.clear();
      model_->code(*run_coder_, *bit_coder_, shapes_[next_], runs_, [&](const Order& order) {
        if (next_ == number) order.build_row(runs_, shapes_[next_].count, row);
      });
    }
  }

 private:
  void restart() {
    ByteReader in(payload_);
    const auto coding = static_cast<RowCoding>(in.byte());
    model_.emplace(coding, in.varint(), make_order_);
    run_coder_ = RunDecoder{CountedDecoder(in.string())};
    bit_coder_.emplace(in.rest());
    next_ = 0;
  }

  std::string payload_;
  std::vector<RowShape> shapes_;
  MakeOrder<Order> make_order_;
  std::optional<SortedRowModel<Order>> model_;
  std::optional<RunDecoder> run_coder_;
  std::optional<RangeDecoder> bit_coder_;
  std::vector<Run> runs_;
  size_t next_ = 0;
};

}  // namespace

std::unique_ptr<RowDecoder> open_sorted_rows(std::string payload, std::vector<RowShape> shapes,
                                             const Limits& limits, size_t samples,
                                             std::vector<uint32_t> some) {
  RowWidths widths(limits);
  for (const RowShape& shape : shapes) widths.add(shape.width);
  if (some.empty()) {
    return std::make_unique<SortedRows<HaplotypeOrder>>(std::move(payload), std::move(shapes),
                                                        whole_order);
  }
  return std::make_unique<SortedRows<PartialOrder>>(
      std::move(payload), std::move(shapes), [samples, followed = std::move(some)](uint32_t width) {
        return PartialOrder(width, width / samples, followed);
      });
}

}  // namespace h1fmt
