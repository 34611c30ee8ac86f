// Text that is mostly A, C, G and T.
// See spec/path-codecs.md.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "base/bytes.hpp"

namespace h1fmt {

enum class DnaMethod : uint8_t {
  kPlain = 0,   ///< The text itself.
  kCopies = 1,  ///< Two bits a base, and copies from either strand.
  kModel = 2,   ///< Mixed contexts and inexact repeats.
};

/// The most text that is coded in one piece.
inline constexpr uint64_t kMaxDnaPiece = uint64_t{1} << 24;

/// Whether the text is near enough to DNA for a method other than kPlain to pay.
bool is_mostly_dna(std::string_view text);
/// Any bytes are kept, case included.
std::string encode_dna(std::string_view text, DnaMethod method);
/// Appends the `length` bytes that `coded` holds.
void decode_dna(std::string_view coded, uint64_t length, std::string& out);

// The two methods, for strings of A, C, G and T alone.
std::string encode_dna_copies(std::string_view bases);
void decode_dna_copies(ByteReader& in, char* bases, size_t count);
std::string encode_dna_model(std::string_view bases);
void decode_dna_model(std::string_view coded, char* bases, size_t count);

inline constexpr std::string_view kBaseLetters = "ACGT";
/// 0 to 3 for A, C, G and T. A base's complement is 3 less its code.
constexpr unsigned base_code(char letter) { return ((letter >> 1) ^ (letter >> 2)) & 3; }
constexpr char complement(char base) { return kBaseLetters[3 - base_code(base)]; }

/// Letters that are set aside: those in lower case, or one that is no base.
struct LetterRun {
  uint64_t begin, length;
  char letter;
};

}  // namespace h1fmt
