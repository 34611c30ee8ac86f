// How one field of integers is predicted and coded.
// See spec/tables.md, "Fields".
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "base/bytes.hpp"
#include "entropy/number_model.hpp"
#include "tables/table.hpp"

namespace h1fmt {

/// A look at an earlier field, or at the earlier rows of the field being coded.
struct Tap {
  enum View : uint8_t { kValue, kCoarse, kResidual };
  uint32_t back = 0;  ///< 0 is the field itself, 1 the field before it.
  uint32_t lag = 0;   ///< In rows.
  View view = kValue;

  bool operator==(const Tap&) const = default;
};
using Taps = std::vector<Tap>;

struct FieldPlan {
  enum Coding : uint8_t { kConstant, kVarints, kModelled, kCounted };
  /// What is taken from each value to leave its symbol. With kNovel, the symbol 0 is a value not
  /// seen before.
  enum Base : uint8_t { kNone, kNovel, kCopy, kSum, kDifference, kRatio };
  static constexpr size_t kMaxContexts = 4;
  static constexpr size_t kMaxTaps = 3;

  Coding coding = kConstant;
  Base base = kNone;
  Taps operands;
  bool is_signed = false;
  /// The constant symbol; for kModelled, the largest magnitude.
  uint64_t bound = 0;
  uint8_t depth = 0;
  /// For kCounted: one of a single tap or none, and one more if it guesses.
  std::vector<Taps> contexts;
  /// Whether to ask first if the symbol is the one that last came in the last of the contexts.
  bool guesses = false;

  void write(std::string& out) const;
  /// `earlier` is the number of fields that may be tapped.
  static FieldPlan read(ByteReader& in, size_t earlier);
};

/// A field with all that its prediction may draw on.
struct FieldSetting {
  Field& field;
  std::span<const Field* const> earlier;
  /// For numbers in text, the decimal places of each; else empty.
  std::span<const uint8_t> scales;
};

/// Reads a tap at ascending rows.
class TapCursor {
 public:
  TapCursor(const Tap& tap, const FieldSetting& setting) : lag_(tap.lag), view_(tap.view) {
    const Field& field =
        tap.back == 0 ? setting.field : *setting.earlier[setting.earlier.size() - tap.back];
    rows_ = field.rows;
    values_ = field.values.data();
    residuals_ = field.residuals.data();
    if (view_ == Tap::kResidual && field.residuals.empty()) view_ = Tap::kCoarse;
    dense_rows_ = !rows_.empty() && rows_.back() + size_t{1} == rows_.size() ? rows_.size() : 0;
  }

  /// The field's last value at or before `row - lag`, or 0.
  [[gnu::always_inline]] uint64_t at(uint32_t row) {
    if (row < lag_) return 0;
    size_t index = row - lag_;
    if (index >= dense_rows_) {
      if (passed_ < rows_.size() && rows_[passed_] <= index) {
        rows_[passed_++] == index ? void() : seek(index);
      }
      if (passed_ == 0) return 0;
      index = passed_ - 1;
    }
    if (view_ == Tap::kResidual) return residuals_[index];
    return view_ == Tap::kValue ? values_[index] : coarse(values_[index]);
  }

 private:
  [[gnu::noinline]] void seek(uint32_t row) {
    for (int step = 0; step < 4; ++step, ++passed_) {
      if (passed_ == rows_.size() || rows_[passed_] > row) return;
    }
    // Rows ascend strictly, which bounds how far the answer can be.
    const size_t end = std::min<size_t>(rows_.size(), passed_ + row - rows_[passed_ - 1]);
    passed_ = std::upper_bound(rows_.begin() + passed_, rows_.begin() + end, row) - rows_.begin();
  }

  std::span<const uint32_t> rows_;
  const uint64_t* values_;
  const uint8_t* residuals_;
  size_t dense_rows_;
  size_t passed_ = 0;
  uint32_t lag_;
  Tap::View view_;
};

/// A counted field has a table for each value of its tap up to this one.
inline constexpr uint64_t kLastCountedContext = 63;
/// Where a counted field keeps its guess for a context.
inline constexpr unsigned kGuessBits = 12;
constexpr size_t guess_slot(uint64_t context) { return context >> (64 - kGuessBits); }

inline constexpr unsigned kMaxDigits = 18;
inline constexpr auto kPowersOfTen = [] {
  std::array<uint64_t, kMaxDigits + 1> powers{1};
  for (size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
  return powers;
}();

/// The base that the operands `a` and `b` give, modulo 2^64.
inline uint64_t base_value(FieldPlan::Base base, uint64_t a, uint64_t b, unsigned scale) {
  if (base == FieldPlan::kRatio) return b == 0 ? 0 : (a * kPowersOfTen[scale] + b / 2) / b;
  return base == FieldPlan::kDifference ? a - b : a + b;
}

/// Chooses a plan by trying predictors on a sample. `encode_field` completes it.
FieldPlan plan_field(const FieldSetting& setting, Profile profile, uint32_t stride);
std::string encode_field(FieldPlan& plan, const FieldSetting& setting);
/// The field's rows are known; this fills in its values.
void decode_field(const FieldPlan& plan, std::string_view stream, const FieldSetting& setting);

}  // namespace h1fmt
