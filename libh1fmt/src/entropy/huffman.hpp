// Canonical Huffman codes.
// See spec/path-codecs.md.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace h1fmt {

inline constexpr unsigned kMaxCodeLength = 32;

/// The lengths of an optimal prefix code; a lone symbol takes no bits. Weights so skewed that a
/// code would pass kMaxCodeLength are flattened until none does.
std::vector<uint8_t> huffman_lengths(std::vector<uint64_t> weights);

/// Codes in order of length, then of position, each with its first bit lowest as BitWriter wants
/// it. Nothing if no prefix code has these lengths.
std::optional<std::vector<uint32_t>> canonical_codes(std::span<const uint8_t> lengths);

}  // namespace h1fmt
