#include "bcf/call_scan.hpp"

// Highway includes this file once for each instruction set, of which one is picked at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "bcf/call_scan.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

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

}  // namespace h1fmt::io::bcf::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace h1fmt::io::bcf {

// Highway's own dispatch would need its shared library, which is slow to load.
void scan_slots(const char* slots, const char* pattern, const char* mask, size_t words,
                uint64_t* ones, uint64_t* others) {
  auto* scan = &HWY_STATIC_DISPATCH(scan_words);
#if HWY_TARGETS & HWY_SSSE3
  if (__builtin_cpu_supports("ssse3")) scan = &N_SSSE3::scan_words;
#endif
#if HWY_TARGETS & HWY_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
      __builtin_cpu_supports("fma")) {
    scan = &N_AVX2::scan_words;
  }
#endif
  scan(slots, pattern, mask, words, ones, others);
}

}  // namespace h1fmt::io::bcf
#endif
