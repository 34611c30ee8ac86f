#include "vcf/call_scan.hpp"

// Highway includes this file once for each instruction set, of which one is picked at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "vcf/call_scan.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace h1fmt::io::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// Whole words of 64 slots. Returns how many slots that was.
size_t scan_words(const char* text, const char* pattern, size_t slots, uint64_t* ones,
                  uint64_t* others) {
#if HWY_TARGET == HWY_SCALAR
  // One lane cannot load two bytes as a pair.
  (void)text, (void)pattern, (void)slots, (void)ones, (void)others;
  return 0;
#else
  const hn::CappedTag<uint16_t, 32> pairs;
  const auto zero = hn::Zero(pairs);
  const auto one = hn::Set(pairs, 0x0100);
  const size_t lanes = hn::Lanes(pairs);
  const auto load = [&](const char* bytes) HWY_ATTR {
    const hn::Repartition<uint8_t, decltype(pairs)> singles;
    return hn::BitCast(pairs, hn::LoadU(singles, reinterpret_cast<const uint8_t*>(bytes)));
  };
  const auto bits = [&](auto mask) HWY_ATTR {
    uint64_t word = 0;
    hn::StoreMaskBits(pairs, mask, reinterpret_cast<uint8_t*>(&word));
    return word;
  };
  for (size_t word = 0; word < slots / 64; ++word, text += 128, pattern += 128) {
    auto any = zero;
    for (size_t lane = 0; lane < 64; lane += lanes) {
      any = hn::Or(any, hn::Xor(load(text + 2 * lane), load(pattern + 2 * lane)));
    }
    uint64_t is_one = 0, is_zero = 0;
    if (hn::AllTrue(pairs, hn::Eq(any, zero))) {
      is_zero = UINT64_MAX;
    } else {
      for (size_t lane = 0; lane < 64; lane += lanes) {
        const auto difference = hn::Xor(load(text + 2 * lane), load(pattern + 2 * lane));
        is_one |= bits(hn::Eq(difference, one)) << lane;
        is_zero |= bits(hn::Eq(difference, zero)) << lane;
      }
    }
    ones[word] = is_one;
    others[word] = ~(is_one | is_zero);
  }
  return slots / 64 * 64;
#endif
}

}  // namespace h1fmt::io::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
#include <bit>

namespace h1fmt::io {

namespace {

/// Highway's own dispatch lives in its shared library, which takes 5 ms to load: as long as a
/// whole query. So the choice is made here, and only its headers are used.
auto choose_scanner() {
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("fma")) {
    return &N_AVX2::scan_words;
  }
#endif
#if HWY_TARGETS & HWY_SSSE3
  if (__builtin_cpu_supports("ssse3")) return &N_SSSE3::scan_words;
#endif
  return &HWY_STATIC_DISPATCH(scan_words);
}

}  // namespace

void scan_calls(const char* text, const char* pattern, size_t slots, uint64_t* ones,
                uint64_t* others) {
  size_t slot = 0;
  if constexpr (std::endian::native == std::endian::little) {
    static const auto scanner = choose_scanner();
    slot = scanner(text, pattern, slots, ones, others);
  }
  for (; slot < slots; ++slot) {
    if (slot % 64 == 0) ones[slot / 64] = others[slot / 64] = 0;
    const char digit = text[2 * slot + 1];
    const bool is_plain = text[2 * slot] == pattern[2 * slot] && (digit == '0' || digit == '1');
    ones[slot / 64] |= uint64_t{is_plain && digit == '1'} << (slot % 64);
    others[slot / 64] |= uint64_t{!is_plain} << (slot % 64);
  }
}

}  // namespace h1fmt::io
#endif
