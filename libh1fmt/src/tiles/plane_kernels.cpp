#include "tiles/plane_kernels.hpp"

#include <algorithm>

namespace h1fmt {
namespace {

void predict_cells(const PlanePredictor& predictor, const uint32_t* const* terms,
                   const uint32_t* calls, size_t count, uint32_t* predictions) {
  for (size_t i = 0; i < padded_cells(count); ++i) {
    const size_t kind = std::min<size_t>(calls[i], PlanePredictor::kClasses - 1);
    uint32_t sum = predictor.constants[kind];
    for (size_t term = 0; term < predictor.terms.size(); ++term) {
      sum += predictor.weights[term][kind] * terms[term][i];
    }
    predictions[i] = predictor.finish(sum);
  }
}

void find_cell_contexts(const PlanePlan& plan, const uint32_t* const* taps, const uint32_t* gaps,
                        uint32_t gap, size_t count, uint32_t* contexts) {
  const uint32_t no_value = plan.context_count();
  for (size_t i = 0; i < padded_cells(count); ++i) {
    uint32_t context = 0;
    for (size_t tap = 0; tap < plan.contexts.size(); ++tap) {
      context = context * plan.contexts[tap].count + plan.contexts[tap](taps[tap][i]);
    }
    contexts[i] = i < count && (!gaps || gaps[i] > gap) ? context : no_value;
  }
}

void decode_cells(const DecodingTables& tables, const uint32_t* contexts, size_t count,
                  LaneCursor& cursor, uint32_t* symbols) {
  const auto* words = reinterpret_cast<const uint8_t*>(cursor.words);
  const auto refill = [&](uint32_t state) {
    const bool is_low = state < kLaneFloor;
    const uint32_t filled = state << 16 | words[0] | words[1] << 8;
    words += 2 * size_t{is_low};
    return is_low ? filled : state;
  };
  const unsigned bits = tables.bits;
  for (size_t first = 0; first < count; first += cursor.lanes) {
    const size_t cells = std::min<size_t>(cursor.lanes, padded_cells(count) - first);
    uint32_t* const states = cursor.states.data();
    std::array<uint32_t, kMostLanes> extra{};
    for (size_t i = 0; i < cells; ++i) {
      const uint32_t entry =
          tables.entries[tables.starts[contexts[first + i]] + (states[i] & ((1U << bits) - 1))];
      const uint32_t frequency = (entry >> DecodingTables::kFrequencyShift & 0xfff) + 1;
      states[i] = refill(frequency * (states[i] >> bits) + (entry >> DecodingTables::kPlaceShift));
      const uint32_t token = tables.tokens[entry & 0xff];
      extra[i] = token & ((1U << DecodingTables::kHighShift) - 1);
      symbols[first + i] =
          tables.most_extra_bits == 0 ? token : token >> DecodingTables::kHighShift << extra[i];
    }
    for (unsigned done = 0; done < tables.most_extra_bits; done += 16) {
      for (size_t i = 0; i < cells; ++i) {
        const unsigned length = std::min(extra[i], 16U);
        extra[i] -= length;
        symbols[first + i] |= (states[i] & ((1U << length) - 1)) << done;
        states[i] = refill(states[i] >> length);
      }
    }
  }
  cursor.words = reinterpret_cast<const char*>(words);
}

void unfold_cells(const uint32_t* symbols, uint32_t bias, const uint32_t* predictions,
                  const uint32_t* contexts, uint32_t no_value, size_t count, uint32_t* values) {
  for (size_t i = 0; i < padded_cells(count); ++i) {
    values[i] = contexts[i] == no_value ? 0 : unfold_symbol(symbols[i] - bias, predictions[i]);
  }
}

void fold_cells(const uint32_t* values, uint32_t bias, const uint32_t* predictions,
                const uint32_t* contexts, uint32_t no_value, size_t count, uint32_t* symbols,
                uint16_t* kept) {
  for (size_t i = 0; i < padded_cells(count); ++i) {
    symbols[i] = contexts[i] == no_value ? 0 : fold_value(values[i], predictions[i]) + bias;
    kept[i] = contexts[i];
  }
}

void hash_cells(const uint32_t* const* keys, size_t key_count, size_t count, uint32_t* places) {
  for (size_t i = 0; i < count; ++i) {
    uint32_t hash = 0;
    for (size_t key = 0; key < key_count; ++key) hash = mix_key(hash, keys[key][i]);
    places[i] = hash >> (32 - kPlaneGuessBits);
  }
}

uint32_t look_up_cells(std::span<const uint32_t> table, const uint32_t* places, size_t count,
                       uint32_t* found) {
  uint32_t greatest = 0;
  for (size_t i = 0; i < count; ++i) {
    found[i] = places[i] < table.size() ? table[places[i]] : UINT32_MAX;
    greatest = std::max(greatest, found[i]);
  }
  return greatest;
}

}  // namespace

const PlaneKernels& PlaneKernels::portable() {
  static constexpr PlaneKernels kKernels{predict_cells, find_cell_contexts, decode_cells,
                                         unfold_cells,  fold_cells,         hash_cells,
                                         look_up_cells};
  return kKernels;
}

}  // namespace h1fmt
