// The loops of plane_kernels.cpp with a group of cells in each vector.
#include "tiles/plane_kernels.hpp"

#ifdef __x86_64__
#include <immintrin.h>

namespace h1fmt {
namespace {

#define H1FMT_AVX2 [[gnu::target("avx2,popcnt")]]
#define H1FMT_AVX2_INLINE [[gnu::target("avx2,popcnt"), gnu::always_inline]] inline

H1FMT_AVX2_INLINE __m256i load(const uint32_t* from) {
  return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
}
H1FMT_AVX2_INLINE void store(uint32_t* to, __m256i values) {
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), values);
}
H1FMT_AVX2_INLINE __m256i all(uint32_t value) { return _mm256_set1_epi32(static_cast<int>(value)); }
/// Eight loads: on many processors the instruction for this takes several times as long.
template <class Find>
H1FMT_AVX2_INLINE __m256i gather(Find find) {
  const auto at = [&](size_t lane) { return static_cast<int>(find(lane)); };
  return _mm256_setr_epi32(at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7));
}

H1FMT_AVX2 void predict_groups(const PlanePredictor& predictor, const uint32_t* const* terms,
                               const uint32_t* calls, size_t count, uint32_t* predictions) {
  static_assert(PlanePredictor::kClasses == kCellGroup, "a vector holds each class's weight");
  const size_t term_count = predictor.terms.size();
  const __m256i constants = load(predictor.constants.data()), shift = all(predictor.shift);
  for (size_t i = 0; i < count; i += kCellGroup) {
    const __m256i kinds = _mm256_min_epu32(load(calls + i), all(PlanePredictor::kClasses - 1));
    __m256i sums = _mm256_permutevar8x32_epi32(constants, kinds);
    for (size_t term = 0; term < term_count; ++term) {
      const __m256i weights =
          _mm256_permutevar8x32_epi32(load(predictor.weights[term].data()), kinds);
      sums = _mm256_add_epi32(sums, _mm256_mullo_epi32(weights, load(terms[term] + i)));
    }
    store(predictions + i, _mm256_srlv_epi32(_mm256_max_epi32(sums, all(0)), shift));
  }
}

/// A float's exponent and first bits are the level, but for the exponent's bias of 127.
template <bool kIsFirst>
H1FMT_AVX2_INLINE void add_levels(const PlaneLevels& levels, const uint32_t* values, size_t count,
                                  uint32_t* contexts) {
  constexpr unsigned kFractionBits = 23, kExponentBias = 127;
  const unsigned precision = levels.precision;
  const __m256i offset = all(1U << precision), shift = all(kFractionBits - precision);
  const __m256i lowest = all(((kExponentBias + precision) << precision) + levels.lowest);
  const __m256i highest = all(levels.count - 1), factor = all(levels.count);
  for (size_t i = 0; i < count; i += kCellGroup) {
    const __m256i capped = _mm256_min_epu32(load(values + i), all(PlaneLevels::kCeiling));
    const __m256i bits = _mm256_castps_si256(_mm256_cvtepi32_ps(_mm256_add_epi32(capped, offset)));
    __m256i level = _mm256_sub_epi32(_mm256_srlv_epi32(bits, shift), lowest);
    level = _mm256_min_epi32(_mm256_max_epi32(level, all(0)), highest);
    if (!kIsFirst) level = _mm256_add_epi32(level, _mm256_mullo_epi16(load(contexts + i), factor));
    store(contexts + i, level);
  }
}

H1FMT_AVX2 void find_group_contexts(const PlanePlan& plan, const uint32_t* const* taps,
                                    const uint32_t* gaps, uint32_t gap, size_t count,
                                    uint32_t* contexts) {
  uint32_t no_value = 1;
  for (size_t i = 0; plan.contexts.empty() && i < count; i += kCellGroup)
    store(contexts + i, all(0));
  for (size_t tap = 0; tap < plan.contexts.size(); ++tap) {
    const PlaneLevels& levels = plan.contexts[tap];
    tap == 0 ? add_levels<true>(levels, taps[tap], count, contexts)
             : add_levels<false>(levels, taps[tap], count, contexts);
    no_value *= levels.count;
  }
  for (size_t i = 0; gaps && i < count; i += kCellGroup) {
    const __m256i has_value = _mm256_cmpgt_epi32(load(gaps + i), all(gap));
    store(contexts + i, _mm256_blendv_epi8(all(no_value), load(contexts + i), has_value));
  }
  if (const size_t rest = count % kCellGroup; rest != 0) {
    uint32_t* const last = contexts + count - rest;
    const __m256i is_cell =
        _mm256_cmpgt_epi32(all(rest), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    store(last, _mm256_blendv_epi8(all(no_value), load(last), is_cell));
  }
}

/// For each set of lanes that need a word: which of the next eight words each lane takes.
constexpr auto kWordPlaces = [] {
  std::array<std::array<uint32_t, kCellGroup>, 1U << kCellGroup> places{};
  for (unsigned set = 0; set < places.size(); ++set) {
    for (unsigned lane = 0; lane < kCellGroup; ++lane) {
      places[set][lane] = std::popcount(set & ((1U << lane) - 1));
    }
  }
  return places;
}();

H1FMT_AVX2_INLINE __m256i refill(__m256i states, const char*& words) {
  const __m256i is_low = _mm256_cmpeq_epi32(_mm256_srli_epi32(states, 16), all(0));
  const unsigned set = _mm256_movemask_ps(_mm256_castsi256_ps(is_low));
  const __m256i next =
      _mm256_cvtepu16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(words)));
  words += 2 * static_cast<size_t>(_mm_popcnt_u32(set));
  const __m256i taken = _mm256_permutevar8x32_epi32(next, load(kWordPlaces[set].data()));
  return _mm256_or_si256(_mm256_sllv_epi32(states, _mm256_and_si256(is_low, all(16))),
                         _mm256_and_si256(taken, is_low));
}

H1FMT_AVX2_INLINE __m256i take_bits(uint32_t* held, __m256i lengths, const char*& words) {
  const __m256i states = load(held);
  store(held, refill(_mm256_srlv_epi32(states, lengths), words));
  return _mm256_andnot_si256(_mm256_sllv_epi32(all(UINT32_MAX), lengths), states);
}

H1FMT_AVX2 void decode_groups(const DecodingTables& tables, const uint32_t* contexts, size_t count,
                              LaneCursor& cursor, uint32_t* symbols) {
  const uint32_t* const entries = tables.entries.get();
  const uint32_t* const starts = tables.starts.data();
  const uint32_t* const tokens = tables.tokens.data();
  const unsigned most_extra_bits = tables.most_extra_bits;
  const __m256i bits = all(tables.bits);
  const uint32_t mask = (1U << tables.bits) - 1;
  const size_t lanes = cursor.lanes;
  const char* words = cursor.words;
  // All of a round's groups take their tokens before any takes its extra bits, so that no group
  // waits for the one before it to learn where its words start.
  for (size_t round = 0; round < count; round += lanes) {
    const size_t end = std::min(count, round + lanes);
    for (size_t i = round; i < end; i += kCellGroup) {
      uint32_t* const held = &cursor.states[i - round];
      const __m256i states = load(held);
      std::array<uint32_t, kCellGroup> found;
#pragma GCC unroll 8
      for (size_t lane = 0; lane < kCellGroup; ++lane) {
        found[lane] = entries[starts[contexts[i + lane]] + (held[lane] & mask)];
        symbols[i + lane] = tokens[found[lane] & 0xff];
      }
      const __m256i entry = gather([&](size_t lane) { return found[lane]; });
      const __m256i high = _mm256_srlv_epi32(states, bits);
      const __m256i less_one =
          _mm256_and_si256(_mm256_srli_epi32(entry, DecodingTables::kFrequencyShift), all(0xfff));
      const __m256i place = _mm256_srli_epi32(entry, DecodingTables::kPlaceShift);
      store(held, refill(_mm256_add_epi32(_mm256_mullo_epi32(less_one, high),
                                          _mm256_add_epi32(high, place)),
                         words));
    }
    if (most_extra_bits == 0) continue;
    std::array<uint32_t, kMostLanes> lengths;
    for (size_t i = round; i < end; i += kCellGroup) {
      const __m256i token = load(symbols + i);
      const __m256i extra = _mm256_and_si256(token, all((1U << DecodingTables::kHighShift) - 1));
      const __m256i first = _mm256_min_epu32(extra, all(16));
      const __m256i high = _mm256_srli_epi32(token, DecodingTables::kHighShift);
      store(symbols + i, _mm256_or_si256(_mm256_sllv_epi32(high, extra),
                                         take_bits(&cursor.states[i - round], first, words)));
      store(&lengths[i - round], _mm256_sub_epi32(extra, first));
    }
    for (size_t i = round; most_extra_bits > 16 && i < end; i += kCellGroup) {
      const __m256i second = take_bits(&cursor.states[i - round], load(&lengths[i - round]), words);
      store(symbols + i, _mm256_or_si256(load(symbols + i), _mm256_slli_epi32(second, 16)));
    }
  }
  cursor.words = words;
}

H1FMT_AVX2 void unfold_groups(const uint32_t* symbols, uint32_t bias, const uint32_t* predictions,
                              const uint32_t* contexts, uint32_t no_value, size_t count,
                              uint32_t* values) {
  for (size_t i = 0; i < count; i += kCellGroup) {
    const __m256i symbol = _mm256_sub_epi32(load(symbols + i), all(bias));
    const __m256i prediction = load(predictions + i);
    const __m256i sign = _mm256_srai_epi32(_mm256_slli_epi32(symbol, 31), 31);
    const __m256i near =
        _mm256_add_epi32(prediction, _mm256_xor_si256(_mm256_srli_epi32(symbol, 1), sign));
    const __m256i is_near = _mm256_cmpeq_epi32(
        _mm256_min_epu32(symbol, _mm256_add_epi32(prediction, prediction)), symbol);
    store(values + i, _mm256_andnot_si256(_mm256_cmpeq_epi32(load(contexts + i), all(no_value)),
                                          _mm256_blendv_epi8(symbol, near, is_near)));
  }
}

H1FMT_AVX2 void fold_groups(const uint32_t* values, uint32_t bias, const uint32_t* predictions,
                            const uint32_t* contexts, uint32_t no_value, size_t count,
                            uint32_t* symbols, uint16_t* kept) {
  for (size_t i = 0; i < count; i += kCellGroup) {
    const __m256i value = load(values + i), prediction = load(predictions + i);
    const __m256i miss = _mm256_sub_epi32(value, prediction), context = load(contexts + i);
    const __m256i near = _mm256_xor_si256(_mm256_slli_epi32(miss, 1), _mm256_srai_epi32(miss, 31));
    const __m256i is_near = _mm256_cmpeq_epi32(
        _mm256_min_epu32(value, _mm256_add_epi32(prediction, prediction)), value);
    const __m256i symbol = _mm256_add_epi32(_mm256_blendv_epi8(value, near, is_near), all(bias));
    store(symbols + i, _mm256_andnot_si256(_mm256_cmpeq_epi32(context, all(no_value)), symbol));
    _mm_storeu_si128(
        reinterpret_cast<__m128i*>(kept + i),
        _mm_packus_epi32(_mm256_castsi256_si128(context), _mm256_extracti128_si256(context, 1)));
  }
}

H1FMT_AVX2 void hash_groups(const uint32_t* const* keys, size_t key_count, size_t count,
                            uint32_t* places) {
  for (size_t i = 0; i < count; i += kCellGroup) {
    __m256i hash = all(0);
    for (size_t key = 0; key < key_count; ++key) {
      hash = _mm256_or_si256(_mm256_slli_epi32(hash, 15), _mm256_srli_epi32(hash, 32 - 15));
      hash = _mm256_mullo_epi32(_mm256_add_epi32(hash, load(keys[key] + i)), all(mix_key(0, 1)));
    }
    store(places + i, _mm256_srli_epi32(hash, 32 - kPlaneGuessBits));
  }
}

H1FMT_AVX2 uint32_t look_up_groups(std::span<const uint32_t> table, const uint32_t* places,
                                   size_t count, uint32_t* found) {
  // The commonest shapes come first, and a vector holds them.
  std::array<uint32_t, kCellGroup> first{};
  const size_t held = std::min(table.size(), kCellGroup);
  for (size_t i = 0; i < held; ++i) first[i] = table[i];
  const __m256i firsts = load(first.data());
  __m256i greatest = all(0);
  uint32_t greatest_other = 0;
  for (size_t i = 0; i < count; i += kCellGroup) {
    const __m256i place = load(places + i);
    const __m256i is_held = _mm256_cmpeq_epi32(_mm256_min_epu32(place, all(held - 1)), place);
    if (held > 0 && _mm256_movemask_epi8(is_held) == -1) {
      const __m256i is_cell =
          _mm256_cmpgt_epi32(all(count - i), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
      const __m256i entry = _mm256_and_si256(_mm256_permutevar8x32_epi32(firsts, place), is_cell);
      store(found + i, entry);
      greatest = _mm256_max_epu32(greatest, entry);
    } else {
      greatest_other = std::max(greatest_other,
                                PlaneKernels::portable().look_up(
                                    table, places + i, std::min(kCellGroup, count - i), found + i));
    }
  }
  store(first.data(), greatest);
  for (const uint32_t lane : first) greatest_other = std::max(greatest_other, lane);
  return greatest_other;
}

}  // namespace

const PlaneKernels& PlaneKernels::fastest() {
  static constexpr PlaneKernels kKernels{predict_groups, find_group_contexts, decode_groups,
                                         unfold_groups,  fold_groups,         hash_groups,
                                         look_up_groups};
  return __builtin_cpu_supports("avx2") ? kKernels : portable();
}

}  // namespace h1fmt

#else

const h1fmt::PlaneKernels& h1fmt::PlaneKernels::fastest() { return portable(); }

#endif
