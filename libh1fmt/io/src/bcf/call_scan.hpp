// The vector half of reading BCF's calls.
#pragma once

#include <cstddef>
#include <cstdint>

namespace h1fmt::io::bcf {

/// How the byte of the first ALT allele differs from that of the reference.
constexpr uint8_t kFirstAltDifference = 0x02 ^ 0x04;

/// Compares `words` times 64 slots of one byte with `pattern`, which has only reference alleles,
/// in the bits of `mask`. A slot's bit is set in `ones` if it differs only by having the first ALT
/// allele, and in `others` if it differs in any other way.
void scan_slots(const char* slots, const char* pattern, const char* mask, size_t words,
                uint64_t* ones, uint64_t* others);

}  // namespace h1fmt::io::bcf
