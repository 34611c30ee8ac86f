// The orders and models that a block's sorted rows pass through, alike when written and when read.
#pragma once

#include <functional>
#include <map>

#include "rows/match_model.hpp"
#include "rows/row_codec.hpp"
#include "rows/run_model.hpp"

namespace h1fmt {

template <class Order>
using MakeOrder = std::function<Order(uint32_t width)>;

inline HaplotypeOrder whole_order(uint32_t width) { return HaplotypeOrder(width); }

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

}  // namespace h1fmt
