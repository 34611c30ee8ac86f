// What the encoder and the decoder of a field both keep as they go through its rows.
// See spec/tables.md, "Fields".
#pragma once

#include <optional>

#include "tables/field_plan.hpp"

namespace h1fmt {

constexpr uint64_t magnitude(uint64_t zigzagged) { return (zigzagged >> 1) + (zigzagged & 1); }

/// Turns a field's values into symbols and back, one after another.
class FieldSymbols {
 public:
  FieldSymbols(const FieldPlan& plan, const FieldSetting& setting)
      : base_(plan.base),
        is_signed_(plan.is_signed),
        field_(setting.field),
        scales_(setting.scales) {
    for (const Tap& tap : plan.operands) operands_.emplace_back(tap, setting);
  }

  [[gnu::always_inline]] uint64_t symbol(size_t i) {
    const uint64_t value = field_.values[i];
    if (base_ == FieldPlan::kNovel) {
      if (value != novelties_) return value + 1;
      ++novelties_;
      return 0;
    }
    if (operands_.empty()) return value;
    const uint64_t difference = value - base(i);
    field_.residuals[i] = coarse(zigzag(difference));
    return difference;
  }

  [[gnu::always_inline]] void restore(size_t i, uint64_t symbol) {
    if (is_signed_) symbol = unzigzag(symbol);
    if (base_ == FieldPlan::kNovel) {
      field_.values[i] = symbol == 0 ? novelties_++ : symbol - 1;
    } else if (operands_.empty()) {
      field_.values[i] = symbol;
    } else {
      field_.values[i] = symbol + base(i);
      field_.residuals[i] = coarse(zigzag(symbol));
    }
  }

 private:
  [[gnu::always_inline]] uint64_t base(size_t i) {
    const uint32_t row = field_.rows[i];
    return base_value(base_, operands_[0].at(row), operands_.size() > 1 ? operands_[1].at(row) : 0,
                      scales_.empty() ? 0 : scales_[i]);
  }

  FieldPlan::Base base_;
  bool is_signed_;
  Field& field_;
  std::span<const uint8_t> scales_;
  std::vector<TapCursor> operands_;
  uint64_t novelties_ = 0;
};

template <size_t N>
class FieldModel {
 public:
  FieldModel(const FieldPlan& plan, const FieldSetting& setting)
      : plan_(plan),
        model_(plan.depth),
        guess_bits_(std::min<unsigned>(18, std::bit_width(setting.field.rows.size()) + 1)),
        guesses_(plan.guesses ? size_t{1} << guess_bits_ : 0) {
    for (size_t i = 0; i < N; ++i) {
      for (const Tap& tap : plan.contexts[i]) taps_[i].emplace_back(tap, setting);
    }
  }

  template <class Coder>
  uint64_t code(Coder& coder, uint32_t row, uint64_t symbol) {
    Contexts contexts{};
    for (size_t i = 0; i < N; ++i) {
      for (TapCursor& tap : taps_[i]) contexts[i] = fold(contexts[i], tap.at(row));
    }
    if (!plan_.guesses) return code_in_full(coder, symbol, contexts);

    Guess& guess = guesses_[contexts[N - 1] >> (64 - guess_bits_)];
    if (!guess.is_set || guess.context != contexts[N - 1]) {
      guess = {contexts[N - 1], code_in_full(coder, symbol, contexts), 0, true};
      return guess.symbol;
    }
    Contexts with_guess;
    for (size_t i = 0; i < N; ++i) with_guess[i] = fold(contexts[i], guess.symbol);
    const bool hit = model_.code_flag(coder, symbol == guess.symbol, guess.history, with_guess);
    symbol = hit ? guess.symbol : code_in_full(coder, symbol, contexts);
    // A guess that was right last time survives one miss.
    if (guess.history % 2 == 0) guess.symbol = symbol;
    guess.history = (guess.history * 2 + hit) % 8;
    return symbol;
  }

 private:
  using Contexts = typename NumberModel<N>::Contexts;
  static constexpr unsigned kSignFlag = 8;

  struct Guess {
    uint64_t context = 0;
    uint64_t symbol = 0;
    uint8_t history = 0;
    bool is_set = false;
  };

  template <class Coder>
  uint64_t code_in_full(Coder& coder, uint64_t symbol, const Contexts& contexts) {
    const uint64_t size =
        model_.code(coder, plan_.is_signed ? magnitude(symbol) : symbol, plan_.bound, contexts);
    if (!plan_.is_signed || size == 0) return size;
    return 2 * size - model_.code_flag(coder, symbol % 2 == 1, kSignFlag, contexts);
  }

  const FieldPlan& plan_;
  NumberModel<N> model_;
  std::array<std::vector<TapCursor>, N> taps_;
  unsigned guess_bits_;
  std::vector<Guess> guesses_;
};

/// The table and the guess that a counted field has at each row.
class CountedContexts {
 public:
  CountedContexts(const FieldPlan& plan, const FieldSetting& setting)
      : guesses_(plan.guesses ? size_t{1} << kGuessBits : 0) {
    if (!plan.contexts[0].empty()) table_tap_.emplace(plan.contexts[0][0], setting);
    if (!plan.guesses) return;
    for (const Tap& tap : plan.contexts[1]) guess_taps_.emplace_back(tap, setting);
  }

  [[gnu::always_inline]] size_t table(uint32_t row) {
    return table_tap_ ? std::min(table_tap_->at(row), kLastCountedContext) : 0;
  }
  [[gnu::always_inline]] uint64_t& guess(uint32_t row) {
    uint64_t context = 0;
    for (TapCursor& tap : guess_taps_) context = fold(context, tap.at(row));
    return guesses_[guess_slot(context)];
  }

 private:
  std::optional<TapCursor> table_tap_;
  std::vector<TapCursor> guess_taps_;
  std::vector<uint64_t> guesses_;
};

/// Calls `use` with the model for the plan's number of contexts.
template <size_t N = 1, class Use>
void with_model(const FieldPlan& plan, const FieldSetting& setting, Use use) {
  if (plan.contexts.size() == N) {
    FieldModel<N> model(plan, setting);
    use(model);
  } else if constexpr (N < FieldPlan::kMaxContexts) {
    with_model<N + 1>(plan, setting, use);
  }
}

}  // namespace h1fmt
