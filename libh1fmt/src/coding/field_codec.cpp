#include <type_traits>

#include "coding/field_plan.hpp"
#include "coding/range_coder.hpp"

namespace h1fmt {
namespace {

constexpr uint64_t magnitude(uint64_t zigzagged) { return (zigzagged >> 1) + (zigzagged & 1); }

/// Turns a field's values into symbols and back, one after another.
class Symbols {
 public:
  Symbols(const FieldPlan& plan, const FieldSetting& setting)
      : base_(plan.base),
        is_signed_(plan.is_signed),
        field_(setting.field),
        scales_(setting.scales) {
    for (const Tap& tap : plan.operands) operands_.emplace_back(tap, setting);
  }

  uint64_t symbol(size_t i) {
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

  void restore(size_t i, uint64_t symbol) {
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
  uint64_t base(size_t i) {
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

}  // namespace

std::string encode_field(FieldPlan& plan, const FieldSetting& setting) {
  Field& field = setting.field;
  const size_t size = field.rows.size();
  if (!plan.operands.empty()) field.residuals.resize(size);
  std::vector<uint64_t> symbols(size);
  Symbols source(plan, setting);
  for (size_t i = 0; i < size; ++i) {
    symbols[i] = source.symbol(i);
    plan.is_signed |= symbols[i] >> 63;
  }
  bool is_constant = true;
  for (uint64_t& symbol : symbols) {
    if (plan.is_signed) symbol = zigzag(symbol);
    plan.bound = std::max(plan.bound, plan.is_signed ? magnitude(symbol) : symbol);
    is_constant &= symbol == symbols[0];
  }

  std::string stream;
  if (is_constant) {
    plan.coding = FieldPlan::kConstant;
    plan.guesses = false;
    plan.bound = size == 0 ? 0 : symbols[0];
  } else if (plan.coding == FieldPlan::kVarints) {
    for (const uint64_t symbol : symbols) put_varint(stream, symbol);
  } else {
    RangeEncoder coder;
    with_model(plan, setting, [&](auto& model) {
      for (size_t i = 0; i < size; ++i) model.code(coder, field.rows[i], symbols[i]);
    });
    stream = coder.finish();
  }
  return stream;
}

void decode_field(const FieldPlan& plan, std::string_view stream, const FieldSetting& setting) {
  Field& field = setting.field;
  const size_t size = field.rows.size();
  field.values.resize(size);
  if (!plan.operands.empty()) field.residuals.resize(size);
  Symbols target(plan, setting);
  if (plan.coding == FieldPlan::kConstant) {
    for (size_t i = 0; i < size; ++i) target.restore(i, plan.bound);
  } else if (plan.coding == FieldPlan::kVarints) {
    ByteReader in(stream);
    for (size_t i = 0; i < size; ++i) target.restore(i, in.varint());
    in.expect_end();
  } else {
    RangeDecoder coder(stream);
    with_model(plan, setting, [&](auto& model) {
      for (size_t i = 0; i < size; ++i) target.restore(i, model.code(coder, field.rows[i], 0));
    });
  }
}

}  // namespace h1fmt
