#include "bcf/vector_loops.hpp"

// Highway includes this file once for each instruction set, of which one is picked at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bcf/vector_loops.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include <algorithm>
#include <limits>
#include <tuple>

#include "bcf/typed_values.hpp"

HWY_BEFORE_NAMESPACE();
namespace h1fmt::io::bcf::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

void scan_words(const char* slots, const char* pattern, const char* mask, size_t words,
                uint64_t* ones, uint64_t* others) {
  const hn::CappedTag<uint8_t, 64> bytes;
  const size_t lanes = hn::Lanes(bytes);
  const auto at = [&](const char* place) HWY_ATTR {
    return hn::LoadU(bytes, reinterpret_cast<const uint8_t*>(place));
  };
  const auto bits = [&](auto chosen) HWY_ATTR {
    char word[8] = {};
    hn::StoreMaskBits(bytes, chosen, reinterpret_cast<uint8_t*>(word));
    return load<uint64_t>(word);
  };
  for (size_t word = 0; word < words; ++word) {
    uint64_t is_one = 0, is_zero = 0;
    for (size_t lane = 0; lane < 64; lane += lanes) {
      const size_t i = 64 * word + lane;
      const auto difference = hn::And(hn::Xor(at(slots + i), at(pattern + i)), at(mask + i));
      is_one |= bits(hn::Eq(difference, hn::Set(bytes, kFirstAltDifference))) << lane;
      is_zero |= bits(hn::Eq(difference, hn::Zero(bytes))) << lane;
    }
    ones[word] = is_one;
    others[word] = ~(is_one | is_zero);
  }
}

std::pair<int32_t, int32_t> find_range(std::span<const int32_t> values) {
  const hn::ScalableTag<int32_t> words;
  const size_t lanes = hn::Lanes(words);
  auto lowest = hn::Zero(words), highest = lowest;
  size_t i = 0;
  for (; i + lanes <= values.size(); i += lanes) {
    const auto value = hn::LoadU(words, &values[i]);
    lowest =
        hn::Min(lowest, hn::IfThenElseZero(hn::Gt(value, hn::Set(words, kEndOfIntegers)), value));
    highest = hn::Max(highest, value);
  }
  std::pair range(hn::GetLane(hn::MinOfLanes(words, lowest)),
                  hn::GetLane(hn::MaxOfLanes(words, highest)));
  for (; i < values.size(); ++i) {
    if (values[i] > kEndOfIntegers) range.first = std::min(range.first, values[i]);
    range.second = std::max(range.second, values[i]);
  }
  return range;
}

template <class Integer>
void narrow_to(std::span<const int32_t> values, char* out) {
  constexpr int32_t kMissing = -1 - int32_t{std::numeric_limits<Integer>::max()};
  const hn::ScalableTag<int32_t> words;
  const hn::Rebind<Integer, decltype(words)> narrow;
  const size_t lanes = hn::Lanes(words);
  size_t i = 0;
  for (; std::endian::native == std::endian::little && i + lanes <= values.size(); i += lanes) {
    // Demoting saturates, which is right for the lower mark; the other has to be set first.
    const auto value = hn::LoadU(words, &values[i]);
    const auto is_end = hn::Eq(value, hn::Set(words, kEndOfIntegers));
    Integer stored[hn::MaxLanes(words)];
    hn::StoreU(hn::DemoteTo(narrow, hn::IfThenElse(is_end, hn::Set(words, kMissing + 1), value)),
               narrow, stored);
    std::memcpy(out + i * sizeof(Integer), stored, lanes * sizeof(Integer));
  }
  for (; i < values.size(); ++i) {
    const int32_t value =
        values[i] == kEndOfIntegers ? kMissing + 1 : std::max(values[i], kMissing);
    store(out + i * sizeof(Integer), static_cast<Integer>(value));
  }
}

void narrow_all(std::span<const int32_t> values, size_t size, char* out) {
  size == 1 ? narrow_to<int8_t>(values, out) : narrow_to<int16_t>(values, out);
}

[[maybe_unused]] constexpr std::tuple kLoops{&scan_words, &find_range, &narrow_all};

}  // namespace h1fmt::io::bcf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace h1fmt::io::bcf {

namespace {

/// Highway's own dispatch would need its shared library, which is slow to load.
const auto& loops() {
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("fma")) {
    return N_AVX2::kLoops;
  }
#endif
#if HWY_TARGETS & HWY_SSSE3
  if (__builtin_cpu_supports("ssse3")) return N_SSSE3::kLoops;
#endif
  return HWY_STATIC_DISPATCH(kLoops);
}

}  // namespace

void scan_slots(const char* slots, const char* pattern, const char* mask, size_t words,
                uint64_t* ones, uint64_t* others) {
  std::get<0>(loops())(slots, pattern, mask, words, ones, others);
}

std::pair<int32_t, int32_t> integer_range(std::span<const int32_t> values) {
  return std::get<1>(loops())(values);
}

void narrow_integers(std::span<const int32_t> values, size_t size, char* out) {
  std::get<2>(loops())(values, size, out);
}

}  // namespace h1fmt::io::bcf
#endif
