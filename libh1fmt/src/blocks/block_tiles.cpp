// The part of a block's state that finds its stripes, and reads only what a choice needs.
#include <algorithm>

#include "blocks/block_state.hpp"

namespace h1fmt {

void Block::State::choose(const Choice& choice) {
  chooser = std::make_shared<Chooser>(choice, samples);
  chosen_rows_.reset();
  tile_rows_.reset();
  open_stripe_.reset();
}

const std::vector<Block::State::Stripe>& Block::State::stripes() {
  if (stripes_) return *stripes_;
  if (!has(kGrid)) return stripes_.emplace();
  load(kGrid, [&](const std::string& payload) {
    std::vector<Stripe> found;
    size_t first = 0, place = 0;
    for (const StripeShape& shape : read_grid(payload, summary.records)) {
      found.push_back({shape, first, place});
      first += shape.records;
      place += 1 + shape.tiles(samples);
    }
    if (place != head_place_ || !std::ranges::equal(found, stripe_places_, {}, &Stripe::place)) {
      corrupt("grid", "the block does not have the stripes and tiles that its grid lists");
    }
    stripes_ = std::move(found);
  });
  return *stripes_;
}

const Block::State::Stripe& Block::State::stripe_of(size_t record) {
  return std::ranges::upper_bound(stripes(), record, {}, &Stripe::first)[-1];
}

StripeSections Block::State::sections_of(const Stripe& stripe) const {
  return {stripe.shape, samples, limits,
          [loader = loader_, first = stripe.place](size_t place, const auto& parse) {
            (*loader)(first + place, parse);
          }};
}

/// Ascending; none if following all of them is as fast.
std::vector<uint32_t> Block::State::samples_to_follow(bool for_tiles) {
  const std::optional<std::vector<uint32_t>>& chosen = chooser->choice().samples;
  const size_t most = samples / 16;
  if (!chosen || chosen->size() > most) return {};
  std::vector<uint32_t> followed = *chosen;
  if (for_tiles) {
    std::vector<bool> is_followed(samples);
    std::vector<uint32_t> widths;
    for (const Stripe& stripe : stripes()) {
      const size_t width = stripe.shape.tile_width;
      if (std::ranges::count(widths, width) > 0) continue;
      widths.push_back(width);
      size_t end = 0;
      std::ranges::sort(followed);
      for (const size_t sample : followed) {
        const size_t begin = std::max(end, sample / width * width);
        end = std::min(samples, sample / width * width + width);
        std::fill(is_followed.begin() + begin, is_followed.begin() + end, true);
      }
    }
    followed.clear();
    for (uint32_t sample = 0; sample < samples; ++sample) {
      if (is_followed[sample]) followed.push_back(sample);
    }
  }
  std::ranges::sort(followed);
  return followed.size() > most ? std::vector<uint32_t>() : followed;
}

void Block::State::read_chosen_calls(size_t record, bool for_tiles, Genotypes& calls) {
  if (!for_tiles && !chooser->choice().samples) return read_calls(record, calls);
  std::optional<Rows>& rows = for_tiles ? tile_rows_ : chosen_rows_;
  if (!rows) rows = load_rows(samples_to_follow(for_tiles));
  read_calls(rows, record, calls);
}

void Block::State::read_tiles(size_t number, Record& record) {
  const Stripe& stripe = stripe_of(number);
  // Taken out while it works, so that an error leaves no decoder behind that has lost its place.
  std::unique_ptr<StripeDecoder> decoder = std::move(open_stripe_);
  if (!decoder || open_first_ != stripe.first || stripe.first + decoder->next() > number) {
    decoder = std::make_unique<StripeDecoder>(sections_of(stripe), chooser);
    std::string format = "GT";
    for (size_t i = 0; i < stripe.shape.records; ++i) {
      if (has(kInfo)) format = read_format(*info().cells, stripe.first + i);
      decoder->expect(i, format);
    }
  }
  while (stripe.first + decoder->next() < number) {
    read_chosen_calls(stripe.first + decoder->next(), true, record.genotypes);
    decoder->skip(record.genotypes);
  }
  read_chosen_calls(number, true, record.genotypes);
  decoder->read(record);
  open_stripe_ = std::move(decoder);
  open_first_ = stripe.first;
}

}  // namespace h1fmt
