// Plans and codes the planes of a stripe in turn, each from those before it.
#include <algorithm>
#include <deque>
#include <utility>

#include "tiles/plane_row.hpp"
#include "tiles/write/plane_writer.hpp"
#include "tiles/write/stripe_splitter.hpp"

namespace h1fmt {
namespace {

class StripeEncoder {
 public:
  StripeEncoder(std::span<StripeRecord> records, size_t samples, uint32_t tile_width)
      : samples_(samples),
        pitch_(padded_cells(samples)),
        shape_{static_cast<uint32_t>(records.size()), tile_width},
        stripe_(split_stripe(records, samples)),
        calls_(records.size() * pitch_),
        tiles_(shape_.tiles(samples)) {
    for (size_t record = 0; record < records.size(); ++record) {
      uint32_t* const row = &calls_[record * pitch_];
      weigh_calls(records[record].calls, [&](size_t sample, uint32_t weight) {
        if (sample < samples) row[sample] = std::min(row[sample] + weight, kHighestCall);
      });
    }
  }

  std::vector<Section> encode() {
    StripePlan& plan = stripe_.plan;
    for (const StripePlan::Column& column : plan.columns) {
      column_ = &column;
      shape_gaps_ = stripe_.planes[column.first_plane].values;
      for (uint32_t& cell : shape_gaps_) cell = column.shape_gaps[cell];
      for (size_t i = 0; i <= column.gaps; ++i)
        plan.planes.push_back(add_plane(column.first_plane + i));
    }
    within_limit(plan.values, Limits().table_values, "values in a stripe");
    std::vector<Section> sections{Section::pack("STRP", plan.write(), Codec::kZstd)};
    for (std::string& tile : tiles_) sections.push_back(Section::pack("TILE", std::move(tile)));
    return sections;
  }

 private:
  /// A plane that later ones may draw on.
  struct Earlier {
    uint32_t plane;
    bool is_number;
    /// Only for the last few, and only where they differ from the values.
    std::vector<uint32_t> symbols;
  };

  const SplitPlane& plane() const { return stripe_.planes[plane_]; }
  bool is_number() const { return plane_ != column_->first_plane; }

  /// The record's row among `cells`, which are laid out as the plane's values; null if it has none.
  const uint32_t* row_of(size_t number, const std::vector<uint32_t>& cells, uint32_t record) const {
    const std::vector<uint32_t>& records = stripe_.planes[number].records;
    if (cells.empty()) return nullptr;
    if (records.size() == shape_.records) return &cells[record * pitch_];
    const auto found = std::ranges::lower_bound(records, record);
    return found != records.end() && *found == record ? &cells[(found - records.begin()) * pitch_]
                                                      : nullptr;
  }

  const uint32_t* other_plane(PlaneTap tap, uint32_t record) const {
    const size_t number = plane_ - tap.back;
    if (tap.kind == PlaneTap::kValue) return row_of(number, stripe_.planes[number].values, record);
    return row_of(number, std::ranges::find(earlier_, number, &Earlier::plane)->symbols, record);
  }

  RowFacts facts_of(size_t row) const {
    const uint32_t record = plane().records[row];
    const StripePlan::Form& form = stripe_.plan.forms[stripe_.plan.form_numbers[record]];
    const uint32_t column = column_ - stripe_.plan.columns.data();
    return {.record = record,
            .gaps = std::ranges::find(form, column, &StripePlan::Use::column)->gaps,
            .label = labels_.empty() ? 0 : labels_[row],
            .calls = &calls_[record * pitch_],
            .previous = row == 0 ? nullptr : &plane().values[(row - 1) * pitch_],
            .shape_gaps = is_number() ? row_of(column_->first_plane, shape_gaps_, record) : nullptr,
            .gap = plane_ - column_->first_plane - 1};
  }

  /// A row's label is the mean of some of its values, to four bits: the depth at a site, say.
  void find_labels() {
    labels_.clear();
    if (!is_number()) return;
    std::vector<uint32_t> labels;
    for (size_t row = 0; row < plane().records.size(); ++row) {
      const uint32_t* const gaps = row_of(column_->first_plane, shape_gaps_, plane().records[row]);
      uint64_t sum = 0, count = 0;
      for (size_t sample = 0; sample < samples_; sample += samples_ / 512 + 1) {
        sum += plane().values[row * pitch_ + sample];
        count += !gaps || gaps[sample] >= plane_ - column_->first_plane;
      }
      const auto mean = static_cast<uint32_t>((sum + count / 2) / std::max<uint64_t>(count, 1));
      const unsigned kept = samples_ < 64 ? 3 : 4;
      const unsigned dropped = std::max<unsigned>(std::bit_width(mean), kept) - kept;
      labels.push_back((mean >> dropped << dropped) + (1U << dropped) / 2);
    }
    labels_ = std::move(labels);
  }

  std::vector<PlaneSample::Feature> candidates() const {
    constexpr float kLabelBits = 5;
    std::vector<PlaneSample::Feature> features = {
        {{PlaneTap::kCall}},
        {{PlaneTap::kGaps}},
        {.tap = {PlaneTap::kPrevious}, .is_number = true}};
    if (samples_ >= 256) features.push_back({{PlaneTap::kRecord}});
    if (!labels_.empty()) {
      features.push_back(
          {{PlaneTap::kLabel}, {}, true, kLabelBits * static_cast<float>(labels_.size())});
    }
    // The nearest planes that have this one's first and last records. Rare ones are passed over.
    size_t numbers = 0, shapes = 0;
    for (auto other = earlier_.rbegin(); other != earlier_.rend(); ++other) {
      const std::vector<uint32_t>& records = stripe_.planes[other->plane].records;
      size_t shared = 0;
      for (size_t i = 0; i < 8; ++i) {
        shared +=
            std::ranges::binary_search(records, plane().records[i * plane().records.size() / 8]);
      }
      if (shared < 4 || (other->is_number ? ++numbers > 8 : ++shapes > 2)) continue;
      const uint32_t back = plane_ - other->plane;
      features.push_back({{PlaneTap::kValue, back}, {}, other->is_number});
      if (!other->symbols.empty()) features.push_back({{PlaneTap::kSymbol, back}});
    }
    return features;
  }

  /// Short stretches of rows, spread evenly. Planning takes time in proportion to the plane.
  PlaneSample take_sample() const {
    PlaneSample sample{.features = candidates(), .is_number = is_number()};
    const size_t rows = plane().records.size(), cells = rows * samples_;
    const size_t wanted = std::min(cells, std::clamp<size_t>(cells / 40, 512, 8192));
    const size_t stretch = std::min<size_t>(samples_, 8), stretches = wanted / stretch;
    size_t seen = 0;
    std::vector<uint32_t> picked;
    for (size_t i = 0; i < stretches; ++i) {
      // The jitter keeps the stretches from all falling on the same few samples.
      const size_t step = cells / stretches;
      const size_t at = i * cells / stretches + (mix_key(0, i) >> 8) % (step - stretch + 1);
      const size_t row = at / samples_, first = at % samples_;
      const RowFacts facts = facts_of(row);
      picked.clear();
      for (size_t cell = first; cell < std::min(first + stretch, samples_); ++cell, ++seen) {
        if (!facts.shape_gaps || facts.shape_gaps[cell] > facts.gap) picked.push_back(cell);
      }
      const auto take = [&](std::vector<uint32_t>& values, const uint32_t* from, uint32_t all = 0) {
        values.reserve(wanted);
        for (const uint32_t cell : picked) values.push_back(from ? from[cell] : all);
      };
      take(sample.values, &plane().values[row * pitch_]);
      for (auto& [tap, values, is_numeric, bits] : sample.features) {
        if (tap.kind >= PlaneTap::kValue) take(values, other_plane(tap, facts.record));
        if (tap.kind == PlaneTap::kCall) take(values, facts.calls);
        if (tap.kind == PlaneTap::kPrevious) take(values, facts.previous);
        if (tap.kind == PlaneTap::kRecord) take(values, nullptr, facts.record);
        if (tap.kind == PlaneTap::kGaps) take(values, nullptr, facts.gaps);
        if (tap.kind == PlaneTap::kLabel) take(values, nullptr, facts.label);
      }
    }
    sample.calls = sample.features[0].values;
    sample.weight = static_cast<float>(cells) / static_cast<float>(seen);
    std::erase_if(sample.features, [](const PlaneSample::Feature& feature) {
      return std::ranges::adjacent_find(feature.values, std::not_equal_to()) ==
             feature.values.end();
    });
    return sample;
  }

  void find_symbols(const PlanePlan& plan, std::vector<uint32_t>& symbols) {
    const uint32_t no_value = plan.context_count(), bias = !plan.keys.empty();
    symbols.resize(plane().values.size());
    contexts_.resize(symbols.size());
    std::vector<uint32_t> guesses(bias * tiles_.size() << kPlaneGuessBits);
    stripe_.plan.values += guesses.size();
    for (size_t row = 0; row < plane().records.size(); ++row) {
      const RowFacts facts = facts_of(row);
      model_.start(plan, facts, samples_,
                   [&](PlaneTap tap) { return other_plane(tap, facts.record); });
      for (size_t first = 0, count = 0; first < samples_; first += count) {
        const size_t tile = first / shape_.tile_width;
        count = std::min(
            {PlaneRow::kStretch, samples_ - first, (tile + 1) * shape_.tile_width - first});
        model_.model(first, count);
        const size_t at = row * pitch_ + first;
        const uint32_t* const values = &plane().values[at];
        const uint32_t* const contexts = model_.contexts();
        uint32_t* const out = &symbols[at];
        kernels_.fold(values, bias, model_.predictions(), contexts, no_value, count, out,
                      &contexts_[at]);
        if (bias == 0) continue;
        const uint32_t* const places = model_.guess_places(first, count);
        uint32_t* const table = &guesses[tile << kPlaneGuessBits];
        for (size_t i = 0; i < count; ++i) {
          if (contexts[i] == no_value) continue;
          out[i] &= 0 - uint32_t{std::exchange(table[places[i]], values[i]) != values[i]};
        }
      }
    }
  }

  PlanePlan add_plane(uint32_t number) {
    constexpr size_t kFewestToPlan = 24, kSymbolsKept = 3, kPlanesKept = 96;
    plane_ = number;
    if (plane().values.empty()) return {};
    find_labels();
    const PlaneSample sample = take_sample();
    PlanePlan plan = sample.values.size() < kFewestToPlan ? PlanePlan() : planner_.plan(sample);
    std::vector<uint32_t> symbols = std::move(spare_symbols_);
    find_symbols(plan, symbols);
    const std::vector<std::string> streams = encode_plane(
        plan, {symbols, contexts_, samples_, pitch_, shape_.tile_width}, stripe_.plan.values);
    for (size_t tile = 0; tile < streams.size(); ++tile) put_string(tiles_[tile], streams[tile]);
    if (plan.has_tap(PlaneTap::kLabel)) plan.labels = labels_;

    spare_symbols_.clear();
    if (plan.lanes == 0 || (!plan.predictor.is_used && plan.keys.empty()))
      symbols.swap(spare_symbols_);
    if (!plan.is_constant()) earlier_.push_back({number, is_number(), std::move(symbols)});
    size_t kept = 0;
    for (auto other = earlier_.rbegin(); other != earlier_.rend(); ++other) {
      if (other->symbols.empty() || ++kept <= kSymbolsKept) continue;
      spare_symbols_ = std::exchange(other->symbols, {});
    }
    if (earlier_.size() > kPlanesKept) earlier_.pop_front();
    return plan;
  }

  size_t samples_, pitch_;
  StripeShape shape_;
  SplitStripe stripe_;
  std::vector<uint32_t> calls_;
  std::vector<std::string> tiles_;
  std::deque<Earlier> earlier_;
  const PlaneKernels& kernels_ = PlaneKernels::fastest();
  PlaneRow model_{kernels_};
  PlanePlanner planner_;

  // Of the plane that is being coded.
  const StripePlan::Column* column_ = nullptr;
  uint32_t plane_ = 0;
  std::vector<uint32_t> shape_gaps_, labels_, spare_symbols_;
  std::vector<uint16_t> contexts_;
};

}  // namespace

std::vector<Section> encode_stripe(std::vector<StripeRecord> records, size_t samples,
                                   uint32_t tile_width) {
  return StripeEncoder(records, samples, tile_width).encode();
}

}  // namespace h1fmt
