// Splits the samples' text of a stripe into planes: for each FORMAT key, one of shapes such as
// `#,#`, and one for the numbers in each gap.
#include "tiles/write/stripe_splitter.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <map>
#include <numeric>
#include <optional>
#include <unordered_map>
#include <utility>

namespace h1fmt {
namespace {

/// Follows a record's text: a tab ends the last column, and two words can be loaded anywhere.
constexpr std::string_view kPadding = "\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t\t";
/// The planes of a stripe are kept below this, by leaving long lists as text if need be.
constexpr uint64_t kValuesAimedAt = uint64_t{48} << 20;

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// A column while it is filled.
struct OpenColumn {
  std::string name;
  /// If not 0, its numbers are printed with up to this many decimals and no zeros at the end.
  unsigned trimmed_decimals = 0;
  /// Of the fractions looked at: how many have each number of decimals, and how many end in 0.
  std::array<uint32_t, kMostDecimals + 1> fractions{};
  uint32_t zero_endings = 0;

  std::vector<std::string> shapes{std::string(1, kNoCell)};
  std::vector<uint64_t> uses{0};
  std::unordered_map<std::string, uint32_t> numbers;
  /// Shapes of up to eight bytes as one word, which is 0 only for the empty shape.
  struct Short {
    uint64_t word = 1;
    uint32_t number = 0;
  };
  std::array<Short, 16> recent;
  uint32_t last_long = 0;

  /// That of the shapes, and then one for each gap.
  std::vector<SplitPlane> planes;
  /// The same planes' rows of the record that is being split, as far as it has any.
  std::vector<uint32_t*> rows;
  /// Most rows have one shape throughout, so a row of shapes is kept only if it is kMixed here.
  static constexpr uint32_t kMixed = UINT32_MAX;
  std::vector<uint32_t> row_shapes, open_row;

  void end_row(size_t samples) {
    uint32_t differences = 0;
    for (size_t sample = 0; sample < samples; ++sample)
      differences |= open_row[sample] ^ open_row[0];
    row_shapes.push_back(differences == 0 ? open_row[0] : kMixed);
    uses.resize(shapes.size());
    if (differences == 0) {
      uses[open_row[0]] += samples;
    } else {
      for (size_t sample = 0; sample < samples; ++sample) ++uses[open_row[sample]];
      planes[0].values.insert(planes[0].values.end(), open_row.begin(), open_row.end());
    }
    rows.clear();
  }

  [[gnu::noinline]] uint32_t find(std::string_view shape) {
    if (shapes[last_long] == shape) return last_long;
    const auto [entry, is_new] = numbers.try_emplace(std::string(shape), shapes.size());
    if (is_new) shapes.emplace_back(shape);
    return last_long = entry->second;
  }
};

class StripeSplitter {
 public:
  StripeSplitter(std::span<StripeRecord> records, size_t samples, size_t most_gaps)
      : records_(records),
        samples_(samples),
        pitch_(padded_cells(samples)),
        most_gaps_(most_gaps) {}

  /// Nothing if the planes grow too large, and fewer gaps might help.
  std::optional<SplitStripe> split() {
    find_styles();
    std::map<StripePlan::Form, uint32_t> forms;
    StripePlan::Form form;
    SplitStripe stripe;
    for (record_ = 0; record_ < records_.size(); ++record_) {
      form.clear();
      if (!records_[record_].samples.empty()) {
        if (!split_record(records_[record_])) return std::nullopt;
        for (size_t i = 0; i < places_.size() && !places_[i]->rows.empty(); ++i) {
          form.push_back({place_numbers_[i], static_cast<uint32_t>(places_[i]->rows.size() - 1)});
          places_[i]->end_row(samples_);
        }
      }
      const auto [entry, is_new] = forms.try_emplace(form, forms.size());
      if (is_new) stripe.plan.forms.push_back(form);
      stripe.plan.form_numbers.push_back(entry->second);
    }
    std::vector<uint32_t> kept;
    for (OpenColumn& column : columns_) {
      kept.push_back(stripe.plan.columns.size());
      if (!column.planes.empty()) finish(column, stripe);
    }
    for (StripePlan::Form& each : stripe.plan.forms) {
      for (StripePlan::Use& use : each) use.column = kept[use.column];
    }
    stripe.plan.values = values_;
    return stripe;
  }

 private:
  /// A column for each key, and one more for whatever a sample has beyond them.
  void find_places(const std::string& format) {
    if (format_ && *format_ == format) return;
    format_ = &format;
    places_.clear();
    place_numbers_.clear();
    std::vector<std::string_view> keys = h1fmt::split(format, ':');
    keys.emplace_back();
    std::map<std::string_view, uint32_t> repeats;
    for (const std::string_view key : keys) {
      const auto [entry, is_new] = by_key_.try_emplace({key, repeats[key]++}, columns_.size());
      if (is_new) columns_.emplace_back().name = key;
      places_.push_back(&columns_[entry->second]);
      place_numbers_.push_back(entry->second);
    }
  }

  /// `%g` prints 0.5 beside 0.125. Such a column is best held with one number of decimals.
  void find_styles() {
    constexpr size_t kRecords = 128, kPoints = 4096;
    const size_t step = records_.size() / kRecords + 1;
    for (size_t number = 0; number < records_.size(); number += step) {
      const std::string_view text = records_[number].samples;
      size_t left = kPoints * step / records_.size() + 1;
      for (size_t at = text.find('.'); at != text.npos && left-- > 0; at = text.find('.', at + 1)) {
        const size_t digits = leading_digits(load_word(text.data() + at + 1));
        if (digits == 0) continue;
        find_places(records_[number].format);
        const size_t begin = text.rfind('\t', at) + 1;
        const size_t place = std::count(text.begin() + begin, text.begin() + at, ':');
        OpenColumn& column = *places_[std::min(place, places_.size() - 1)];
        ++column.fractions[digits];
        column.zero_endings += text[at + digits] == '0';
      }
    }
    for (OpenColumn& column : columns_) {
      const uint32_t all = std::reduce(column.fractions.begin(), column.fractions.end());
      // With fixed decimals, one number in ten ends in 0.
      if (column.zero_endings * 32 >= all) continue;
      for (unsigned decimals = 1; decimals <= kMostDecimals; ++decimals) {
        if (column.fractions[decimals] * 4 >= all) column.trimmed_decimals = decimals;
      }
    }
  }

  [[gnu::noinline]] void add_row(OpenColumn& column) {
    values_ = within_limit(values_ + samples_, Limits().table_values, "values in a stripe");
    if (column.planes.size() == column.rows.size()) column.planes.emplace_back();
    SplitPlane& plane = column.planes[column.rows.size()];
    plane.records.push_back(record_);
    if (column.rows.empty()) {
      column.open_row.assign(pitch_, 0);
      return column.rows.push_back(column.open_row.data());
    }
    if (plane.records.size() == 2 && record_ == 1) plane.values.reserve(records_.size() * pitch_);
    plane.values.resize(plane.values.size() + pitch_);
    column.rows.push_back(plane.values.data() + plane.values.size() - pitch_);
  }

  /// Rows start as zeros, so only a sample's other values have to be written again.
  void keep_values(size_t places, size_t sample) {
    usual_values_.clear();
    for (size_t place = 0; place < places; ++place) {
      for (uint32_t* const row : places_[place]->rows) {
        if (row[sample] != 0) usual_values_.emplace_back(row, row[sample]);
      }
    }
  }

  [[gnu::noinline]] bool split_record(const StripeRecord& record) {
    find_places(record.format);
    const char* at = record.samples.data();
    const char* const end = at + record.samples.size() - kPadding.size();
    // An escape doubles a byte, and a digit may become the two bytes of a fraction's gap.
    if (shape_.size() < 2 * record.samples.size()) shape_.resize(2 * record.samples.size());
    size_t sample = 0;
    // Where most samples have the same short column, as in imputed data, it is parsed once. It
    // keeps its place for as long as it has more hits than misses.
    struct {
      std::array<uint64_t, 2> words{1, 1}, masks{};
      size_t size = 0, lead = 0;
    } usual;
    for (; sample < samples_ && at <= end; ++sample) {
      if ((((load_word(at) & usual.masks[0]) ^ usual.words[0]) |
           ((load_word(at + 8) & usual.masks[1]) ^ usual.words[1])) == 0) {
        for (const auto& [row, value] : usual_values_) row[sample] = value;
        at += usual.size;
        ++usual.lead;
        continue;
      }
      const char* const start = at;
      size_t places = 0;
      do {
        at = split_cell(at, *places_[places], sample, places + 1 == places_.size() ? '\t' : ':');
        ++places;
      } while (*at++ != '\t');
      if (usual.lead > 0) {
        --usual.lead;
      } else if (at - start <= 16) {
        usual.size = at - start;
        usual.lead = 2;
        for (size_t i = 0; i < 2; ++i) {
          const size_t bytes = std::clamp(usual.size, 8 * i, 8 * i + 8) - 8 * i;
          usual.masks[i] = bytes == 0 ? 0 : UINT64_MAX >> (64 - 8 * bytes);
          usual.words[i] = load_word(start + 8 * i) & usual.masks[i];
        }
        keep_values(places, sample);
      }
      if (values_ > kValuesAimedAt && most_gaps_ > 0 && records_.size() > 1) return false;
    }
    if (sample != samples_ || at != end + 1) {
      misuse("a record's sample text does not have a column for each sample");
    }
    return true;
  }

  /// Returns the place of the tab or the `stop` that ends the cell.
  [[gnu::always_inline]] const char* split_cell(const char* at, OpenColumn& column, size_t sample,
                                                char stop) {
    if (column.rows.empty()) add_row(column);
    uint32_t* const* rows = column.rows.data();
    size_t row_count = column.rows.size();
    size_t size = 0, gaps = 0;
    uint64_t word = 0;
    // The shape's last bytes are in `word`, and only a long one has any before them in `shape_`.
    const auto put = [&](uint8_t code) {
      if (size >= 8) [[unlikely]] {
        shape_[size - 8] = static_cast<char>(word >> 56);
      }
      word = word << 8 | code;
      ++size;
    };
    const unsigned trimmed = column.trimmed_decimals;
    for (char c = *at; c != stop && c != '\t'; c = *at) {
      if (!is_digit(c) || (c == '0' && is_digit(at[1])) || gaps == most_gaps_) {
        if (static_cast<uint8_t>(c) <= kFraction) put(kLiteralByte);
        put(*at++);
        continue;
      }
      // Nine digits at most make one number; any more start the next.
      const uint64_t whole = load_word(at);
      const unsigned digits = leading_digits(whole);
      uint32_t number = digits_value(whole, digits);
      unsigned style = 0;
      at += digits;
      if (at[0] == '.' && is_digit(at[1])) {
        const uint64_t fraction = load_word(at + 1);
        style = std::min(leading_digits(fraction), kMostDecimals - digits);
        number = number * kDecimalUnits[style] + digits_value(fraction, style);
        at += 1 + style;
      }
      if (trimmed > 0 && style <= trimmed && digits + trimmed <= kMostDecimals &&
          (style == 0 || at[-1] != '0')) {
        number *= kDecimalUnits[trimmed - style];
        style = trimmed + kTrimmedStyle;
      }
      put(style == 0 ? kWholeNumber : kFraction);
      if (style != 0) put(style);
      if (++gaps == row_count) [[unlikely]] {
        add_row(column);
        rows = column.rows.data();
        ++row_count;
      }
      rows[gaps][sample] = number;
      // Most numbers are in lists, and this spares their commas a turn of the loop.
      if (*at == ',') put(*at++);
    }
    // No shape starts with a byte 0 or is the byte 1 alone, so a word tells its shape.
    OpenColumn::Short& known = column.recent[word * 0x9E3779B97F4A7C15 >> 60];
    uint32_t number = known.number;
    if (known.word != word || size > 8) {
      for (size_t i = 0; i < std::min<size_t>(size, 8); ++i)
        shape_[size - 1 - i] = static_cast<char>(word >> (8 * i));
      number = column.find({shape_.data(), size});
      if (size <= 8) known = {word, number};
    }
    rows[0][sample] = number;
    return at;
  }

  /// Numbers the shapes from the commonest down, and moves the column into the stripe.
  void finish(OpenColumn& open, SplitStripe& stripe) const {
    SplitPlane& shapes = open.planes[0];
    std::vector<uint32_t> order(open.shapes.size()), numbers(order.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](uint32_t old) { return open.uses[old]; });
    StripePlan::Column& column = stripe.plan.columns.emplace_back();
    for (const uint32_t old : order) {
      if (open.uses[old] == 0) break;
      numbers[old] = column.stored_shapes.size();
      column.shape_gaps.push_back(CellShape::count_gaps(open.shapes[old]));
      column.stored_shapes.push_back(std::move(open.shapes[old]));
    }
    const std::vector<uint32_t> mixed = std::exchange(shapes.values, {});
    if (column.stored_shapes.size() > 1) {
      shapes.values.resize(open.row_shapes.size() * pitch_);
      const uint32_t* from = mixed.data();
      uint32_t* to = shapes.values.data();
      for (const uint32_t shape : open.row_shapes) {
        if (shape != OpenColumn::kMixed) to = std::fill_n(to, pitch_, numbers[shape]);
        for (size_t i = 0; shape == OpenColumn::kMixed && i < pitch_; ++i) *to++ = numbers[*from++];
      }
    }
    column.name = std::move(open.name);
    column.gaps = open.planes.size() - 1;
    column.first_plane = stripe.planes.size();
    std::ranges::move(open.planes, std::back_inserter(stripe.planes));
    within_limit(stripe.planes.size(), Limits().block_rows, "planes in a stripe");
  }

  std::span<StripeRecord> records_;
  size_t samples_, pitch_, most_gaps_;
  uint32_t record_ = 0;
  uint64_t values_ = 0;
  std::deque<OpenColumn> columns_;
  /// By key, and by how often it came before in the same FORMAT.
  std::map<std::pair<std::string_view, uint32_t>, uint32_t> by_key_;
  const std::string* format_ = nullptr;
  std::vector<OpenColumn*> places_;
  std::vector<uint32_t> place_numbers_;
  std::string shape_;
  std::vector<std::pair<uint32_t*, uint32_t>> usual_values_;
};

}  // namespace

SplitStripe split_stripe(std::span<StripeRecord> records, size_t samples) {
  for (StripeRecord& record : records) {
    if (!record.samples.empty()) record.samples.append(kPadding);
  }
  for (size_t most_gaps = kMostGaps;; most_gaps /= 4) {
    std::optional<SplitStripe> stripe = StripeSplitter(records, samples, most_gaps).split();
    if (!stripe) continue;
    for (StripeRecord& record : records) std::string().swap(record.samples);
    return std::move(*stripe);
  }
}

}  // namespace h1fmt
