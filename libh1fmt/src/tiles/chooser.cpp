#include "tiles/chooser.hpp"

#include <algorithm>
#include <utility>

#include "rows/row_codec.hpp"

namespace h1fmt {
namespace {

constexpr uint32_t kDropped = UINT32_MAX;

}  // namespace

Chooser::Chooser(Choice choice, size_t samples) : choice_(std::move(choice)), samples_(samples) {
  if (choice_.keys) std::ranges::sort(*choice_.keys);
  if (!choice_.samples) return;
  new_numbers_.assign(samples, kDropped);
  uint32_t next = 0;
  for (const uint32_t sample : *choice_.samples) {
    if (sample >= samples || new_numbers_[sample] != kDropped) {
      misuse("a subset names a sample twice, or one that is not there");
    }
    new_numbers_[sample] = next++;
  }
}

bool Chooser::keeps(std::string_view key) const {
  return !choice_.keys || std::ranges::binary_search(*choice_.keys, key);
}

Row Chooser::select(const Row& row, uint32_t ploidy) const {
  const std::vector<uint32_t>& kept = *choice_.samples;
  if (row.empty()) return Row(kept.size() * ploidy);
  std::vector<uint32_t> columns;
  // Go through whichever is shorter: the columns kept, or the row's members.
  if (kept.size() * ploidy < row.count()) {
    for (uint32_t column = 0; column < kept.size() * ploidy; ++column) {
      if (row.contains(kept[column / ploidy] * ploidy + column % ploidy)) columns.push_back(column);
    }
  } else {
    row.for_each([&](uint32_t column) {
      const uint32_t sample = new_numbers_[column / ploidy];
      if (sample != kDropped) columns.push_back(sample * ploidy + column % ploidy);
    });
    if (!std::ranges::is_sorted(columns)) std::ranges::sort(columns);
  }
  return {static_cast<uint32_t>(kept.size() * ploidy), std::move(columns)};
}

void Chooser::apply(Genotypes& calls) const {
  if (!choice_.samples) return;
  for (Row& row : calls.alleles) row = select(row, calls.ploidy);
  for (const auto mark : kMarkRows) calls.*mark = select(calls.*mark, calls.ploidy);
}

std::vector<uint32_t> Chooser::narrow_format(std::string& format) const {
  std::vector<uint32_t> places;
  std::vector<std::string_view> keys = split(format, ':');
  for (uint32_t place = 0; place < keys.size(); ++place) {
    if (!keeps(keys[place])) continue;
    keys[places.size()] = keys[place];
    places.push_back(place);
  }
  keys.resize(places.size());
  format = keys.empty() ? "." : join(keys, ':');
  return places;
}

void Chooser::narrow_keys(RecordText& text) const {
  const std::vector<uint32_t> places = narrow_format(text.format);
  if (text.samples.empty() && !places.empty() && places[0] == 0) return;
  std::string kept;
  std::string_view rest = text.samples;
  std::vector<std::string_view> pieces;
  for (size_t sample = 0; sample < samples(); ++sample) {
    const std::string_view cell = rest.substr(0, rest.find('\t'));
    rest.remove_prefix(std::min(rest.size(), cell.size() + 1));
    pieces.clear();
    for (size_t begin = 0; begin <= cell.size(); begin += pieces.back().size() + 1) {
      pieces.push_back(cell.substr(begin, cell.find(':', begin) - begin));
    }
    if (sample > 0) kept.push_back('\t');
    // A column that ends before its first kept field is a missing value, not an empty one.
    if (places.empty() || places[0] >= pieces.size()) kept.push_back('.');
    for (size_t i = 0; i < places.size() && places[i] < pieces.size(); ++i) {
      kept.append(i > 0 ? ":" : "").append(pieces[places[i]]);
    }
  }
  if (kept.size() + 1 == samples()) kept.clear();
  text.samples = std::move(kept);
}

void Chooser::apply(Record& record) const {
  apply(record.genotypes);
  RecordText& text = record.text;
  if (choice_.samples && !text.samples.empty()) {
    const std::vector<std::string_view> cells = split(text.samples, '\t');
    if (cells.size() != samples_) {
      invalid("a record's sample text does not have a column for each sample");
    }
    std::vector<std::string_view> kept;
    for (const uint32_t sample : *choice_.samples) kept.push_back(cells[sample]);
    text.samples = join(kept, '\t');
  }
  if (choice_.keys && samples() > 0) narrow_keys(text);
}

}  // namespace h1fmt
