// Sets case and other letters aside, so that the two methods see four bases only.
#include "sequences/dna.hpp"

#include <algorithm>
#include <cstring>
#include <vector>

namespace h1fmt {
namespace {

struct Run {
  uint64_t begin, length;
  char letter;
};

constexpr bool is_lower(char letter) { return letter >= 'a' && letter <= 'z'; }
constexpr char to_upper(char letter) { return static_cast<char>(letter - (is_lower(letter) << 5)); }
constexpr bool is_base(char letter) { return kBaseLetters[base_code(letter)] == letter; }

void extend(std::vector<Run>& runs, uint64_t position, char letter) {
  if (runs.empty() || runs.back().begin + runs.back().length != position ||
      runs.back().letter != letter) {
    runs.push_back({position, 0, letter});
  }
  ++runs.back().length;
}

void put_runs(std::string& out, const std::vector<Run>& runs, bool with_letters) {
  put_varint(out, runs.size());
  uint64_t end = 0;
  for (const Run& run : runs) {
    put_varint(out, run.begin - end);
    put_varint(out, run.length);
    if (with_letters) out.push_back(run.letter);
    end = run.begin + run.length;
  }
}

std::vector<Run> read_runs(ByteReader& in, uint64_t text_length, bool with_letters) {
  std::vector<Run> runs(in.count());
  uint64_t end = 0;
  for (Run& run : runs) {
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

bool is_mostly_dna(std::string_view text) {
  size_t runs = 0;
  for (size_t i = 1; i < text.size(); ++i) {
    if (!is_base(text[i])) {
      runs += is_base(to_upper(text[i])) ? !is_lower(text[i - 1]) : text[i] != text[i - 1];
    }
  }
  return runs <= text.size() / 16;
}

std::string encode_dna(std::string_view text, DnaMethod method) {
  std::string out(1, static_cast<char>(method));
  if (method == DnaMethod::kPlain) return out.append(text);
  std::vector<Run> lower, others;
  std::string bases(text.size(), '\0');
  size_t count = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (is_lower(text[i])) extend(lower, i, '\0');
    const char letter = to_upper(text[i]);
    if (is_base(letter)) {
      bases[count++] = letter;
    } else {
      extend(others, i, letter);
    }
  }
  bases.resize(count);
  put_runs(out, lower, false);
  put_runs(out, others, true);
  return out + (method == DnaMethod::kCopies ? encode_dna_copies(bases) : encode_dna_model(bases));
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
  const std::vector<Run> lower = read_runs(in, length, false);
  const std::vector<Run> others = read_runs(in, length, true);
  uint64_t other_letters = 0;
  for (const Run& run : others) other_letters += run.length;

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
  for (const Run& run : others) {
    std::memmove(text + done, bases, run.begin - done);
    bases += run.begin - done;
    std::memset(text + run.begin, run.letter, run.length);
    done = run.begin + run.length;
  }
  for (const Run& run : lower) {
    for (uint64_t i = 0; i < run.length; ++i) text[run.begin + i] |= 0x20;
  }
}

}  // namespace h1fmt
