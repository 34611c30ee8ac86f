// Sets case and other letters aside, so that the two methods see four bases only.
#include <vector>

#include "sequences/dna.hpp"
#include "sequences/dna_model.hpp"

namespace h1fmt {
namespace {

constexpr bool is_lower(char letter) { return letter >= 'a' && letter <= 'z'; }
constexpr char to_upper(char letter) { return static_cast<char>(letter - (is_lower(letter) << 5)); }
constexpr bool is_base(char letter) { return kBaseLetters[base_code(letter)] == letter; }

void extend(std::vector<LetterRun>& runs, uint64_t position, char letter) {
  if (runs.empty() || runs.back().begin + runs.back().length != position ||
      runs.back().letter != letter) {
    runs.push_back({position, 0, letter});
  }
  ++runs.back().length;
}

void put_runs(std::string& out, const std::vector<LetterRun>& runs, bool with_letters) {
  put_varint(out, runs.size());
  uint64_t end = 0;
  for (const LetterRun& run : runs) {
    put_varint(out, run.begin - end);
    put_varint(out, run.length);
    if (with_letters) out.push_back(run.letter);
    end = run.begin + run.length;
  }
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

std::string encode_dna_model(std::string_view bases) {
  std::vector<uint8_t> codes(bases.size());
  for (size_t i = 0; i < bases.size(); ++i) codes[i] = static_cast<uint8_t>(base_code(bases[i]));
  RangeEncoder coder;
  code_bases(coder, codes);
  return coder.finish();
}

std::string encode_dna(std::string_view text, DnaMethod method) {
  std::string out(1, static_cast<char>(method));
  if (method == DnaMethod::kPlain) return out.append(text);
  std::vector<LetterRun> lower, others;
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

}  // namespace h1fmt
