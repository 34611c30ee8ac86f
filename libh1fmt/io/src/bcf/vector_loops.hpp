// The loops over BCF's arrays that use the processor's vectors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

namespace h1fmt::io::bcf {

/// How the byte of the first ALT allele differs from that of the reference.
constexpr uint8_t kFirstAltDifference = 0x2 ^ 0x4;

/// Compares `words` times 64 slots of one byte with `pattern`, which has only reference alleles,
/// in the bits of `mask`. A slot's bit is set in `ones` if it differs only by having the first ALT
/// allele, and in `others` if it differs in any other way.
void scan_slots(const char* slots, const char* pattern, const char* mask, size_t words,
                uint64_t* ones, uint64_t* others);

/// The lowest and the highest of 0 and the integers, without the two marks.
std::pair<int32_t, int32_t> integer_range(std::span<const int32_t> values);
/// Stores each integer, or mark, in `size` bytes: 1 or 2. All must fit.
void narrow_integers(std::span<const int32_t> values, size_t size, char* out);

}  // namespace h1fmt::io::bcf
