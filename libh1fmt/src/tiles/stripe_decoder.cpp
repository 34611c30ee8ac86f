// First finds the planes and the tiles that a choice needs, with the planes that those are
// predicted from. Then decodes one row of each for every record, in the order in which they were
// coded.
#include "tiles/stripe_decoder.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace h1fmt {
namespace {

constexpr size_t kNotDecoded = SIZE_MAX;

/// For a record of which no key is left: each sample has `.`.
const ShapeList& no_cells() {
  static const ShapeList list{{CellShape(std::string(1, kNoCell))}};
  return list;
}

}  // namespace

/// The planes of one wide record or of many narrow ones. Nothing in it moves once it is handed out.
struct StripeDecoder::Storage {
  static constexpr size_t kLeastCells = 16384, kLeastViews = 1024;

  Storage(std::shared_ptr<const StripePlan> owner, size_t cell_count, size_t views)
      : plan(std::move(owner)),
        free(std::max(cell_count, kLeastCells)),
        cells(std::make_unique_for_overwrite<uint32_t[]>(free + kCellGroup)) {
    views = std::max(views, cell_count < kLeastCells ? kLeastViews : 0);
    rows.reserve(views);
    keys.reserve(views);
    records.reserve(views);
    // Vectors are slower where they cross from one line of the cache to the next.
    next = cells.get() + (0 - reinterpret_cast<uintptr_t>(cells.get()) / 4) % kCellGroup;
  }
  bool has_room(size_t cell_count, size_t views) const {
    return cell_count <= free && std::max(rows.size(), keys.size()) + views <= keys.capacity();
  }
  uint32_t* take(size_t count) {
    free -= count;
    return std::exchange(next, next + count);
  }

  std::shared_ptr<const StripePlan> plan;
  size_t free;
  std::unique_ptr<uint32_t[]> cells;
  uint32_t* next;
  std::vector<const uint32_t*> rows;
  std::vector<KeyPlanes> keys;
  std::vector<SampleFields> records;
};

StripeDecoder::StripeDecoder(StripeSections sections, std::shared_ptr<const Chooser> chooser,
                             const PlaneKernels& kernels)
    : sections_(std::move(sections)),
      chooser_(std::move(chooser)),
      kernels_(kernels),
      model_(kernels) {
  sections_.load(0, [&](const std::string& payload) {
    plan_ = std::make_shared<StripePlan>(
        StripePlan::read(payload, sections_.shape, sections_.samples, sections_.limits));
  });
  planes_.resize(plan_->planes.size());
  targets_.resize(planes_.size());
  sorted_forms_ = plan_->forms;
  for (StripePlan::Form& form : sorted_forms_) std::ranges::sort(form);
}

void StripeDecoder::blame(size_t section, const char* rule, const char* cause) const {
  sections_.load(section, [&](const std::string&) { corrupt(rule, cause); });
  corrupt(rule, cause);
}

const std::vector<uint32_t>& StripeDecoder::kept_places(const std::string& format) {
  if (format_ != format) {
    format_ = kept_format_ = format;
    places_ = chooser_->narrow_format(kept_format_);
  }
  return places_;
}

void StripeDecoder::expect(size_t record, const std::string& format) {
  const StripePlan::Form& form = plan_->forms[plan_->form_numbers[record]];
  const auto need = [&](const StripePlan::Use& use) {
    const uint32_t first = plan_->columns[use.column].first_plane;
    for (uint32_t plane = first; plane <= first + use.gaps; ++plane)
      planes_[plane].is_needed = true;
  };
  if (!chooser_->choice().keys) return void(std::ranges::for_each(form, need));
  for (const uint32_t place : kept_places(format)) {
    if (place < form.size()) need(form[place]);
  }
}

std::optional<uint32_t> StripeDecoder::only_shape(const StripePlan::Column& column) const {
  const PlanePlan& plan = plan_->planes[column.first_plane];
  return plan.is_constant() ? std::optional(plan.only_symbol) : std::nullopt;
}

void StripeDecoder::start() {
  is_started_ = true;
  // A plane needs its column's shapes, and the earlier planes that it taps.
  for (auto column = plan_->columns.rbegin(); column != plan_->columns.rend(); ++column) {
    for (size_t number = column->first_plane + column->gaps + 1; number-- > column->first_plane;) {
      if (!planes_[number].is_needed) continue;
      planes_[column->first_plane].is_needed = true;
      needs_calls_ |= plan_->planes[number].predictor.is_used;
      for (const PlaneTap tap : plan_->planes[number].taps()) {
        planes_[number - tap.back].is_needed = true;
        planes_[number - tap.back].is_tapped |= tap.back > 0;
        planes_[number - tap.back].keeps_symbols |= tap.kind == PlaneTap::kSymbol;
        planes_[number].keeps_previous |= tap.kind == PlaneTap::kPrevious;
        needs_calls_ |= tap.kind == PlaneTap::kCall;
      }
    }
  }

  const size_t tile_width = sections_.shape.tile_width, samples = sections_.samples;
  const auto& chosen = chooser_->choice().samples;
  tile_starts_.assign(sections_.shape.tiles(samples), chosen ? kNotDecoded : 0);
  for (size_t i = 0; chosen && i < chosen->size(); ++i) tile_starts_[(*chosen)[i] / tile_width] = 0;
  for (size_t number = 0; number < tile_starts_.size(); ++number) {
    if (tile_starts_[number] == kNotDecoded) continue;
    tile_starts_[number] = width_;
    tiles_.push_back({number, width_, std::min(tile_width, samples - number * tile_width)});
    width_ += tiles_.back().width;
  }
  for (size_t i = 0; chosen && i < chosen->size(); ++i) {
    picks_.push_back(tile_starts_[(*chosen)[i] / tile_width] + (*chosen)[i] % tile_width);
  }
  calls_.resize(padded_cells(width_));
  gaps_.resize(calls_.size());

  // A reader of every key checks the tiles even if all planes are constant.
  bool needs_tiles = !chooser_->choice().keys;
  uint64_t values = plan_->values;
  for (size_t number = 0; number < planes_.size(); ++number) {
    Plane& plane = planes_[number];
    const PlanePlan& plan = plan_->planes[number];
    if (!plane.is_needed) continue;
    plane.no_value = plan.context_count();
    if (!plan.keys.empty()) plane.guesses.resize(tiles_.size() << kPlaneGuessBits);
    if (plan.lanes == 0) continue;
    needs_tiles = true;
    try {
      const StoredTables stored = StoredTables::read(plan);
      values = within_limit(values + (stored.roots.size() << plan.bits),
                            sections_.limits.table_values, "values in a stripe");
      plane.tables.emplace(stored, plan.bits);
    } catch (const Error& error) {
      sections_.load(0, [&](const std::string&) { throw error; });
    }
  }
  for (size_t i = 0; needs_tiles && i < tiles_.size(); ++i) open_tile(tiles_[i]);
}

void StripeDecoder::open_tile(Tile& tile) {
  sections_.load(1 + tile.number, [&](std::string payload) {
    // The kernels may read this far past the end of a stream before anyone looks.
    const size_t size = payload.size(),
                 slack = 6 * std::min(PlaneRow::kStretch, padded_cells(tile.width)) + 16;
    tile.bytes = std::move(payload);
    tile.bytes.resize(size + slack);
    ByteReader in({tile.bytes.data(), size});
    for (size_t number = 0; number < planes_.size(); ++number) {
      const uint32_t lanes = plan_->planes[number].lanes;
      if (lanes == 0) continue;
      ByteReader stream(in.string());
      if (!planes_[number].is_needed) continue;
      LaneCursor& cursor = planes_[number].cursors.emplace_back();
      cursor.lanes = lanes;
      cursor.states.fill(kLaneFloor);
      for (size_t lane = 0; lane < std::min<size_t>(lanes, tile.width); ++lane) {
        const uint64_t state = stream.varint();
        if (state > UINT32_MAX - kLaneFloor) corrupt("tile-stream", "a state does not fit 32 bits");
        cursor.states[lane] += state;
      }
      const std::string_view words = stream.rest();
      cursor.words = words.data();
      cursor.end = words.data() + words.size();
    }
    in.expect_end();
  });
}

void StripeDecoder::find_calls(const Genotypes& calls) {
  std::ranges::fill(calls_, 0);
  uint32_t* const row = calls_.data();
  const auto add = [row](size_t place, uint32_t weight) {
    row[place] = std::min(row[place] + weight, kHighestCall);
  };
  if (width_ == sections_.samples) return weigh_calls(calls, add);
  weigh_calls(calls, [&, width = sections_.shape.tile_width](uint32_t sample, uint32_t weight) {
    const size_t first = tile_starts_[sample / width];
    if (first != kNotDecoded) add(first + sample % width, weight);
  });
}

void StripeDecoder::decode_row(size_t number, RowFacts facts, uint32_t* target) {
  Plane& plane = planes_[number];
  const PlanePlan& plan = plan_->planes[number];
  const size_t pitch = calls_.size();
  const auto own = [&](std::vector<uint32_t>& row) {
    row.resize(pitch);
    return row.data();
  };
  uint32_t* const values = target ? target : own(plane.own_values);
  facts.previous = plane.previous.empty() ? nullptr : plane.previous.data();
  facts.label = plan.labels.empty() ? 0 : plan.labels[plane.rows];
  model_.start(plan, facts, width_, [&](PlaneTap tap) -> const uint32_t* {
    const Plane& other = planes_[number - tap.back];
    if (other.record != next_) return nullptr;
    return tap.kind == PlaneTap::kValue ? other.values : other.symbols.data();
  });
  const bool guesses = !plan.keys.empty(), is_plain = !guesses && !plan.predictor.is_used;
  uint32_t* const kept_symbols = plane.keeps_symbols ? own(plane.symbols) : nullptr;
  for (size_t place = 0; place < tiles_.size(); ++place) {
    const Tile& tile = tiles_[place];
    for (size_t first = tile.first; first < tile.first + tile.width; first += PlaneRow::kStretch) {
      const size_t count = std::min(PlaneRow::kStretch, tile.first + tile.width - first);
      model_.model(first, count);
      const uint32_t* const contexts = model_.contexts();
      uint32_t* const out = values + first;
      uint32_t* const symbols = kept_symbols ? kept_symbols + first
                                : is_plain   ? out
                                             : stretch_.data();
      if (plan.lanes > 0) {
        LaneCursor& cursor = plane.cursors[place];
        kernels_.decode(*plane.tables, contexts, count, cursor, symbols);
        if (cursor.words > cursor.end)
          blame(1 + tile.number, "tile-stream", "a stream ends too early");
      } else if (plan.only_symbol == 0) {
        std::fill_n(symbols, padded_cells(count), 0);
      } else {
        for (size_t i = 0; i < padded_cells(count); ++i) {
          symbols[i] = contexts[i] == plane.no_value ? 0 : plan.only_symbol;
        }
      }
      if (symbols != out) {
        kernels_.unfold(symbols, guesses, model_.predictions(), contexts, plane.no_value, count,
                        out);
      }
      if (!guesses) continue;
      const uint32_t* const places = model_.guess_places(first, count);
      uint32_t* const table = &plane.guesses[place << kPlaneGuessBits];
      for (size_t i = 0, no_value = plane.no_value; i < count; ++i) {
        if (contexts[i] == no_value) continue;
        const uint32_t hit = 0 - uint32_t{symbols[i] == 0};
        table[places[i]] = out[i] = (table[places[i]] & hit) | (out[i] & ~hit);
      }
    }
  }
  if (plane.keeps_previous) plane.previous.assign(values, values + pitch);
  plane.values = values;
  plane.record = next_;
  ++plane.rows;
}

/// Checks the row of shapes, and returns each cell's number of gaps; null if all have every gap.
const uint32_t* StripeDecoder::find_gaps(const StripePlan::Use& use) {
  const StripePlan::Column& column = plan_->columns[use.column];
  const std::vector<uint32_t>& by_shape = column.shape_gaps;
  const auto require = [&](bool holds) {
    if (!holds) blame(0, "stripe-shape", "a cell's shape is not there, or has too many gaps");
  };
  if (const std::optional<uint32_t> only = only_shape(column)) {
    require(*only < by_shape.size() && by_shape[*only] <= use.gaps);
    if (by_shape[*only] == use.gaps) return nullptr;
    std::ranges::fill(gaps_, by_shape[*only]);
    return gaps_.data();
  }
  const uint32_t* const shapes = planes_[column.first_plane].values;
  require(kernels_.look_up(by_shape, shapes, width_, gaps_.data()) <= use.gaps);
  return gaps_.data();
}

void StripeDecoder::decode_record(const Genotypes& calls) {
  if (!is_started_) start();
  const StripePlan::Form& form = sorted_forms_[plan_->form_numbers[next_]];
  if (needs_calls_ && !form.empty()) find_calls(calls);
  for (const StripePlan::Use& use : form) {
    const StripePlan::Column& column = plan_->columns[use.column];
    const size_t first = column.first_plane;
    if (!planes_[first].is_needed) continue;
    RowFacts facts{
        .record = static_cast<uint32_t>(next_), .gaps = use.gaps, .calls = calls_.data()};
    if (planes_[first].is_tapped || !only_shape(column)) {
      decode_row(first, facts, std::exchange(targets_[first], nullptr));
    }
    facts.shape_gaps = find_gaps(use);
    for (; facts.gap < use.gaps; ++facts.gap) {
      const size_t number = first + 1 + facts.gap;
      if (planes_[number].is_needed)
        decode_row(number, facts, std::exchange(targets_[number], nullptr));
    }
  }
  ++next_;
}

void StripeDecoder::skip(const Genotypes& calls) { decode_record(calls); }

void StripeDecoder::read(Record& record) {
  const StripePlan::Form& form = plan_->forms[plan_->form_numbers[next_]];
  if (form.empty() || chooser_->samples() == 0) {
    decode_record(record.genotypes);
    return chooser_->apply(record);
  }
  kept_.clear();
  if (chooser_->choice().keys) {
    for (const uint32_t place : kept_places(record.text.format)) {
      if (place < form.size()) kept_.push_back(form[place]);
    }
    record.text.format = kept_format_;
  }
  const StripePlan::Form& kept = chooser_->choice().keys ? kept_ : form;
  const size_t samples = chooser_->samples(), pitch = padded_cells(samples);
  size_t rows = 0;
  for (const auto& [column, gaps] : kept) rows += gaps + !only_shape(plan_->columns[column]);
  const size_t views = rows + kept.size() + 1;
  if (!storage_ || !storage_->has_room(rows * pitch, views)) {
    storage_.reset();
    storage_ = std::make_shared<Storage>(plan_, rows * pitch, views);
  }

  // With all the samples, planes are decoded where they are to stay.
  Storage& storage = *storage_;
  const bool picks = chooser_->choice().samples.has_value();
  if (picks) decode_record(record.genotypes);
  const auto row_of = [&](size_t plane) {
    uint32_t* const row = storage.take(pitch);
    if (!picks) return targets_[plane] = row;
    for (size_t i = 0; i < samples; ++i) row[i] = planes_[plane].values[picks_[i]];
    return row;
  };
  const size_t first_key = storage.keys.size();
  for (const StripePlan::Use& use : kept) {
    const StripePlan::Column& column = plan_->columns[use.column];
    const std::optional<uint32_t> only = only_shape(column);
    storage.keys.push_back({&column.dictionary, only ? nullptr : row_of(column.first_plane),
                            only.value_or(0), storage.rows.data() + storage.rows.size()});
    for (size_t gap = 0; gap < use.gaps; ++gap)
      storage.rows.push_back(row_of(column.first_plane + 1 + gap));
  }
  if (kept.empty()) storage.keys.push_back({&no_cells()});
  if (!picks) decode_record(record.genotypes);
  storage.records.push_back(
      {samples, std::span(storage.keys).subspan(first_key), sections_.limits.section_bytes});
  record.fields = {storage_, &storage.records.back()};
  chooser_->apply(record.genotypes);
}

std::vector<std::pair<std::string, uint64_t>> StripeDecoder::column_sizes() const {
  std::vector<uint64_t> bytes;
  for (const PlanePlan& plan : plan_->planes) bytes.push_back(plan.tables.size());
  for (size_t tile = 0; tile < sections_.shape.tiles(sections_.samples); ++tile) {
    sections_.load(1 + tile, [&](const std::string& payload) {
      ByteReader in(payload);
      for (size_t i = 0; i < bytes.size(); ++i)
        bytes[i] += plan_->planes[i].lanes > 0 ? in.string().size() : 0;
    });
  }
  std::vector<std::pair<std::string, uint64_t>> sizes;
  for (const StripePlan::Column& column : plan_->columns) {
    const auto first = bytes.begin() + column.first_plane;
    sizes.emplace_back(column.name, std::reduce(first, first + column.gaps + 1));
  }
  return sizes;
}

}  // namespace h1fmt
