// The bytes of a block's grid, a stripe's plan, and its planes' plans and tables.
#include <algorithm>

#include "base/bits.hpp"
#include "tiles/plane_tables.hpp"
#include "tiles/stripe.hpp"

namespace h1fmt {
namespace {

void put_tap(std::string& out, PlaneTap tap) {
  put_varint(out, uint64_t{tap.back} * kTapKinds + tap.kind);
}

void put_predictor(std::string& out, const PlanePredictor& predictor) {
  const auto is_repeat = [&](size_t at) {
    return predictor.constants[at] == predictor.constants[at - 1] &&
           std::ranges::all_of(predictor.weights, [&](auto& by) { return by[at] == by[at - 1]; });
  };
  size_t classes = predictor.is_used ? PlanePredictor::kClasses : 0;
  while (classes > 1 && is_repeat(classes - 1)) --classes;
  put_varint(out, classes);
  if (classes == 0) return;
  put_varint(out, predictor.shift);
  put_varint(out, predictor.terms.size());
  for (const PlaneTap tap : predictor.terms) put_tap(out, tap);
  const auto put = [&](uint32_t number) {
    put_varint(out, zigzag(static_cast<int64_t>(static_cast<int32_t>(number))));
  };
  for (size_t at = 0; at < classes; ++at) {
    for (size_t term = 0; term < predictor.terms.size(); ++term) put(predictor.weights[term][at]);
    put(predictor.constants[at]);
  }
}

/// The bit length in unary, then the bits below the leading one.
void put_gamma(BitWriter& out, uint32_t value) {
  const unsigned length = std::bit_width(value);
  out.put(0, length);
  out.put(1, 1);
  if (length > 1) out.put(value - (1U << (length - 1)), length - 1);
}

}  // namespace

std::string write_grid(std::span<const StripeShape> stripes) {
  std::string out;
  put_varint(out, stripes.size());
  for (const StripeShape& stripe : stripes) {
    put_varint(out, stripe.records);
    put_varint(out, stripe.tile_width);
  }
  return out;
}

std::string StripePlan::write() const {
  std::string out;
  put_varint(out, columns.size());
  for (const Column& column : columns) {
    put_string(out, column.name);
    put_varint(out, column.stored_shapes.size());
    for (const std::string& shape : column.stored_shapes) put_string(out, shape);
  }
  put_varint(out, forms.size());
  for (const Form& form : forms) {
    put_varint(out, form.size());
    for (const Use& use : form) {
      put_varint(out, use.column);
      put_varint(out, use.gaps);
    }
  }
  for (const uint32_t number : form_numbers) put_varint(out, number);
  for (const PlanePlan& plane : planes) plane.write(out);
  return out;
}

void PlanePlan::write(std::string& out) const {
  put_predictor(out, predictor);
  put_varint(out, contexts.size());
  for (const PlaneLevels& levels : contexts) {
    put_tap(out, levels.tap);
    for (const uint32_t number : {levels.precision, levels.lowest, levels.count}) {
      put_varint(out, number);
    }
  }
  put_varint(out, keys.size());
  for (const PlaneTap tap : keys) put_tap(out, tap);
  for (const uint32_t label : labels) put_varint(out, label);
  put_varint(out, lanes);
  put_varint(out, lanes == 0 ? only_symbol : bits);
  if (lanes > 0) put_string(out, tables);
}

std::string StoredTables::write() const {
  BitWriter out;
  put_gamma(out, tokens.size());
  uint64_t end = 0, bits = 0;
  for (const PlaneToken& token : tokens) {
    put_gamma(out, zigzag(token.bits - bits));
    bits = token.bits;
    put_gamma(out, token.high - (end >> bits));
    end = (uint64_t{token.high} + 1) << bits;
  }
  for (size_t context = 0; context < table_of.size(); ++context) {
    const bool is_new = context == 0 || table_of[context] != table_of[context - 1];
    if (context > 0) out.put(is_new, 1);
    if (!is_new) continue;
    const std::vector<uint32_t>& table = roots[table_of[context]];
    const auto is_used = [](uint32_t root) { return root > 0; };
    const auto first = std::ranges::find_if(table, is_used);
    const auto last = std::find_if(table.rbegin(), table.rend(), is_used).base();
    put_gamma(out, first - table.begin());
    put_gamma(out, last - first - 1);
    for (auto root = first; root != last; ++root) {
      put_gamma(out, zigzag(uint64_t{*root} - (root == first ? 0 : root[-1])));
    }
  }
  return out.finish();
}

}  // namespace h1fmt
