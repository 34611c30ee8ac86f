// The compact and archive encodings: rows in the order that the rows before them sorted.
#include <map>

#include "coding/bytes.hpp"
#include "coding/range_coder.hpp"
#include "matrix/match_model.hpp"
#include "matrix/row_codec.hpp"
#include "matrix/run_model.hpp"

namespace h1fmt {
namespace {

/// The least minority at which an allele's row re-sorts the order, and is coded bit by bit.
struct Thresholds {
  uint64_t sort;
  uint64_t mix;
};

class SortedRowModel {
 public:
  struct State {
    explicit State(uint32_t width) : order(width) {}
    HaplotypeOrder order;
    MatchModel::Matches matches;
  };

  explicit SortedRowModel(Thresholds thresholds) : thresholds_(thresholds) {}

  /// Each kind of row has an order of its own at each width.
  State& state(const RowShape& shape) {
    return states_.try_emplace({shape.kind, shape.width}, shape.width).first->second;
  }

  /// Codes `runs`, shows them to `use` while the order still fits them, then re-sorts.
  template <class Coder, class Use>
  void code(Coder& coder, const RowShape& shape, std::vector<Run>& runs, Use use) {
    State& current = state(shape);
    const uint32_t minority = std::min(shape.count, shape.width - shape.count);
    const bool is_allele = shape.kind == kAlleleRow;
    const bool sorts = minority >= (is_allele ? thresholds_.sort : 1);
    if (is_allele && minority >= thresholds_.mix) {
      if (!match_model_) match_model_ = std::make_unique<MatchModel>();
      current.matches.since.resize(shape.width);
      match_model_->code(coder, current.matches, minority, sorts, runs);
    } else {
      run_models_[shape.kind].code(coder, shape.width, minority, runs);
    }
    use(current.order);
    if (sorts) current.order.sort(runs);
  }

 private:
  Thresholds thresholds_;
  std::map<std::pair<uint8_t, uint32_t>, State> states_;
  std::array<RunModel, kAlleleRow + 1> run_models_;
  std::unique_ptr<MatchModel> match_model_;
};

class SortedRows : public RowDecoder {
 public:
  SortedRows(std::string payload, std::vector<RowShape> shapes)
      : payload_(std::move(payload)), shapes_(std::move(shapes)) {
    restart();
  }

  Row row(size_t number) override {
    if (number < next_) restart();
    Row row;
    for (; next_ <= number; ++next_) {
      runs_.clear();
      model_->code(*coder_, shapes_[next_], runs_, [&](const HaplotypeOrder& order) {
        if (next_ == number) row = order.build_row(runs_, shapes_[next_].count);
      });
    }
    return row;
  }

 private:
  void restart() {
    ByteReader in(payload_);
    const bool is_mixed = in.byte() == kMixedRows;
    const Thresholds thresholds{in.varint(), is_mixed ? in.varint() : UINT64_MAX};
    if (thresholds.sort == 0 ||
        (is_mixed && (thresholds.mix == 0 || thresholds.mix > thresholds.sort))) {
      corrupt("row-thresholds", "the thresholds for sorting and mixing rows are out of range");
    }
    model_.emplace(thresholds);
    coder_.emplace(in.rest());
    next_ = 0;
  }

  std::string payload_;
  std::vector<RowShape> shapes_;
  std::optional<SortedRowModel> model_;
  std::optional<RangeDecoder> coder_;
  std::vector<Run> runs_;
  size_t next_ = 0;
};

int tune(const char* name, int otherwise) { return getenv(name) ? atoi(getenv(name)) : otherwise; }

}  // namespace

std::string encode_sorted_rows(std::span<const RowToEncode> rows, RowCoding coding) {
  uint32_t widest = 0;
  for (const auto& [row, kind] : rows) widest = std::max(widest, row->width());
  // Sorting on a rare allele tears relatives apart for little gain, and costs O(H).
  const uint64_t sort = tune("SORT", std::max(1, static_cast<int>(index_bits(widest)) - 6));
  const Thresholds thresholds{
      sort, coding == kMixedRows ? std::min<uint64_t>(sort, tune("MIX", sort)) : UINT64_MAX};
  std::string out(1, static_cast<char>(coding));
  put_varint(out, thresholds.sort);
  if (coding == kMixedRows) put_varint(out, thresholds.mix);

  SortedRowModel model(thresholds);
  RangeEncoder coder;
  std::vector<Run> runs;
  for (const auto& [row, kind] : rows) {
    const RowShape shape{row->width(), row->count(), kind};
    model.state(shape).order.find_runs(*row, runs);
    model.code(coder, shape, runs, [](const HaplotypeOrder&) {});
  }
  return out + coder.finish();
}

std::unique_ptr<RowDecoder> open_sorted_rows(std::string payload, std::vector<RowShape> shapes,
                                             const Limits& limits) {
  std::vector<uint32_t> widths;
  uint64_t total = 0;
  for (const RowShape& shape : shapes) {
    if (std::ranges::find(widths, shape.width) != widths.end()) continue;
    widths.push_back(shape.width);
    total = within_limit(total + shape.width, limits.haplotypes, "haplotypes over all ploidies");
  }
  return std::make_unique<SortedRows>(std::move(payload), std::move(shapes));
}

}  // namespace h1fmt
