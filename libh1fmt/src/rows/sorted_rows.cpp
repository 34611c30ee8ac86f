// The compact and archive encodings: rows in the order that the rows before them sorted.
#include <functional>
#include <map>
#include <optional>

#include "base/bytes.hpp"
#include "entropy/range_coder.hpp"
#include "rows/match_model.hpp"
#include "rows/row_codec.hpp"
#include "rows/run_model.hpp"

namespace h1fmt {
namespace {

template <class Order>
using MakeOrder = std::function<Order(uint32_t width)>;

HaplotypeOrder whole_order(uint32_t width) { return HaplotypeOrder(width); }

/// See spec/matrix.md, "Codings 1 and 2: sorted".
template <class Order>
class SortedRowModel {
 public:
  struct State {
    Order order;
    MatchModel::Matches matches;
  };

  /// `threshold` is the least minority at which an allele's row re-sorts the order.
  SortedRowModel(RowCoding coding, uint64_t threshold, MakeOrder<Order> make_order)
      : coding_(coding), threshold_(threshold), make_order_(std::move(make_order)) {}

  /// Each kind of row has an order of its own at each width.
  State& state(const RowShape& shape) {
    if (!last_ || shape.kind != last_shape_.kind || shape.width != last_shape_.width) {
      const std::pair key{shape.kind, shape.width};
      if (!states_.contains(key)) states_.emplace(key, State{make_order_(shape.width)});
      last_ = &states_.at(key);
      last_shape_ = shape;
    }
    return *last_;
  }

  /// Codes `runs`, shows them to `use` while the order still fits them, then re-sorts.
  template <class RunCoder, class BitCoder, class Use>
  void code(RunCoder& run_coder, BitCoder& bit_coder, const RowShape& shape, std::vector<Run>& runs,
            Use use) {
    State& current = state(shape);
    const uint32_t minority = std::min(shape.count, shape.width - shape.count);
    const bool is_allele = shape.kind == kAlleleRow;
    const bool sorts = minority >= (is_allele ? threshold_ : 1);
    if (is_allele && sorts && coding_ == kMixedRows) {
      if (!match_model_) match_model_ = std::make_unique<MatchModel>();
      current.matches.since.resize(shape.width);
      match_model_->code(bit_coder, current.matches, minority, runs);
    } else {
      code_runs(run_coder, shape.width, minority, is_allele, runs);
    }
    use(current.order);
    if (sorts) current.order.sort(runs);
  }

 private:
  RowCoding coding_;
  uint64_t threshold_;
  MakeOrder<Order> make_order_;
  std::map<std::pair<uint8_t, uint32_t>, State> states_;
  State* last_ = nullptr;
  RowShape last_shape_{};
  std::unique_ptr<MatchModel> match_model_;
};

template <class Order>
class SortedRows : public RowDecoder {
 public:
  SortedRows(std::string payload, std::vector<RowShape> shapes, MakeOrder<Order> make_order)
      : payload_(std::move(payload)),
        shapes_(std::move(shapes)),
        make_order_(std::move(make_order)) {
    restart();
  }

  Row row(size_t number) override {
    if (number < next_) restart();
    Row row;
    for (; next_ <= number; ++next_) {
      runs_.clear();
      model_->code(*run_coder_, *bit_coder_, shapes_[next_], runs_, [&](const Order& order) {
        if (next_ == number) row = order.build_row(runs_, shapes_[next_].count);
      });
    }
    return row;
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
