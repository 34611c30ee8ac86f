// Decodes the four bases, and then puts case and other letters back.
#include "sequences/dna.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

#include "sequences/dna_model.hpp"

namespace h1fmt {
namespace {

std::vector<LetterRun> read_runs(ByteReader& in, uint64_t text_length, bool with_letters) {
  std::vector<LetterRun> runs(in.count());
  uint64_t end = 0;
  for (LetterRun& run : runs) {
    const uint64_t gap = in.varint(), length = in.varint();
    if (gap > text_length - end || length > text_length - end - gap) {
      corrupt("dna-range", "a run of letters ends after the sequence");
    }
    run = {end + gap, length, with_letters ? static_cast<char>(in.byte()) : '\0'};
    end += gap + length;
  }
  return runs;
}

}  // namespace

void decode_dna_model(std::string_view coded, char* bases, size_t count) {
  std::vector<uint8_t> codes(count);
  RangeDecoder coder(coded);
  code_bases(coder, codes);
  for (size_t i = 0; i < count; ++i) bases[i] = kBaseLetters[codes[i]];
}

void decode_dna(std::string_view coded, uint64_t length, std::string& out) {
  ByteReader in(coded);
  const auto method = static_cast<DnaMethod>(in.byte());
  if (method > DnaMethod::kModel) unsupported("graph-codec", "the DNA method is unknown");
  if (method == DnaMethod::kPlain) {
    out.append(in.bytes(length));
    in.expect_end();
    return;
  }
  const std::vector<LetterRun> lower = read_runs(in, length, false);
  const std::vector<LetterRun> others = read_runs(in, length, true);
  uint64_t other_letters = 0;
  for (const LetterRun& run : others) other_letters += run.length;

  out.resize(out.size() + length);
  char* const text = out.data() + out.size() - length;
  // The bases go to the far end, and move down as the other letters are put between them.
  char* bases = text + other_letters;
  if (method == DnaMethod::kCopies) {
    decode_dna_copies(in, bases, length - other_letters);
  } else {
    decode_dna_model(in.rest(), bases, length - other_letters);
  }
  uint64_t done = 0;
  for (const LetterRun& run : others) {
    std::memmove(text + done, bases, run.begin - done);
    bases += run.begin - done;
    std::memset(text + run.begin, run.letter, run.length);
    done = run.begin + run.length;
  }
  for (const LetterRun& run : lower) {
    for (uint64_t i = 0; i < run.length; ++i) text[run.begin + i] |= 0x20;
  }
}

}  // namespace h1fmt
