#include "h1fmt/block_cutter.hpp"

#include <algorithm>
#include <utility>

#include "blocks/layout.hpp"
#include "h1fmt/fields.hpp"
#include "tiles/stripe.hpp"

namespace h1fmt {
namespace {

/// With fewer samples, or less text in a block, a table is smaller and about as fast.
constexpr size_t kFewestSamples = 8, kFewestBytes = size_t{256} << 10;
/// A stripe has about a kilobyte of text for each sample. A larger one would cost more memory, and
/// more time for a region; a smaller one would repeat its tables too often.
constexpr uint64_t kStripeBytesPerSample = 1024;
constexpr uint64_t kLeastStripeBytes = uint64_t{8} << 20, kMostStripeBytes = uint64_t{32} << 20;
/// Samples times keys, which is far more than the text where most columns end early.
constexpr uint64_t kMostStripeCells = uint64_t{16} << 20;
/// A reader of a pipe holds a block's tiles, which take about a twentieth of their text.
constexpr uint64_t kMostBlockBytes = uint64_t{4} << 30;

/// About a thousand samples, or more if the stripe has too few records to fill such a tile.
StripeShape shape_for(uint32_t records) {
  constexpr uint32_t kWidth = 1024, kFewestRows = 24;
  return {records, kWidth * ((kFewestRows + records - 1) / records)};
}

}  // namespace

BlockCutter::BlockCutter(size_t samples, Profile profile, std::function<void(Job)> submit)
    : samples_(samples), profile_(profile), submit_(std::move(submit)), builder_(profile) {}

bool BlockCutter::uses_tiles() const {
  return profile_ == Profile::kCompact && samples_ >= kFewestSamples;
}

void BlockCutter::add(Record&& record) {
  spell_fields(record);
  if (uses_tiles()) {
    // The span may depend on the text that is about to leave the record.
    refresh(record);
    const std::string& text = texts_.emplace_back(std::exchange(record.text.samples, {}));
    stripe_bytes_ +=
        within_limit(text.size(), Limits().section_bytes / 2, "bytes in a record's fields");
    if (!text.empty())
      stripe_cells_ += samples_ * (std::ranges::count(record.text.format, ':') + 1);
  }
  const bool is_full = builder_.add(std::move(record));
  if (is_full || block_bytes_ + stripe_bytes_ >= kMostBlockBytes) return flush();
  if (stripe_cells_ >= kMostStripeCells ||
      stripe_bytes_ >=
          std::clamp(kStripeBytesPerSample * samples_, kLeastStripeBytes, kMostStripeBytes)) {
    end_stripe();
  }
}

void BlockCutter::end_stripe() {
  std::vector<StripeRecord> records;
  for (const Record& record : builder_.records().last(texts_.size())) {
    std::string& text = texts_[records.size()];
    records.push_back(text.empty()
                          ? StripeRecord()
                          : StripeRecord{record.text.format, std::move(text), record.genotypes});
  }
  stripes_.push_back(records.size());
  texts_.clear();
  block_bytes_ += std::exchange(stripe_bytes_, 0);
  stripe_cells_ = 0;
  submit_([held = std::move(records), samples = samples_,
           shape = shape_for(stripes_.back())]() mutable {
    return EncodedBlock{{}, encode_stripe(std::move(held), samples, shape.tile_width), samples};
  });
}

void BlockCutter::flush() {
  if (builder_.empty()) return;
  if (stripes_.empty() && stripe_bytes_ < kFewestBytes) {
    for (size_t i = 0; i < texts_.size(); ++i)
      builder_.records()[i].text.samples = std::move(texts_[i]);
  } else if (!texts_.empty()) {
    end_stripe();
  }
  std::vector<StripeShape> shapes;
  for (const uint32_t records : std::exchange(stripes_, {})) shapes.push_back(shape_for(records));
  texts_.clear();
  stripe_bytes_ = stripe_cells_ = block_bytes_ = 0;
  submit_([records = builder_.take(), samples = samples_, profile = profile_,
           grid = shapes.empty() ? "" : write_grid(shapes)]() mutable {
    return encode_block(std::move(records), samples, profile, std::move(grid));
  });
}

}  // namespace h1fmt
