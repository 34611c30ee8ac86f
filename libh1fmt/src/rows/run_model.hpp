// Codes a row's minority as the lengths of its runs and of the gaps between them: `runs` in
// spec/matrix.md.
#pragma once

#include <bit>
#include <vector>

#include "entropy/rans.hpp"
#include "h1fmt/error.hpp"
#include "rows/haplotype_order.hpp"

namespace h1fmt {

struct RunDecoder {
  static constexpr bool kEncodes = false;
  CountedDecoder numbers;

  [[gnu::always_inline]] uint32_t code(uint32_t /*value*/, uint32_t all, unsigned context) {
    if (all == 0) return 0;
    const uint64_t number = numbers.next(context);
    if (number > all) corrupt("row-runs", "a run goes past the end of its row");
    return number == 0 ? all : number - 1;
  }
};

/// Contexts come in groups, with one in each for each bit length of the ones that are left.
inline constexpr unsigned kRunGroup = 16;
/// Gaps have the first eight groups: for a row's first gap, and by how far its zeros have shrunk.
inline constexpr unsigned kFirstLengthContext = 8 * kRunGroup;
/// Lengths have three: for the first run, and for one after a short or a long gap.
inline constexpr unsigned kRunContexts = kFirstLengthContext + 3 * kRunGroup;

/// The encoder reads `runs` and the decoder fills them. Marks have contexts apart from alleles.
template <class Coder>
void code_runs(Coder& coder, uint32_t width, uint32_t minority, bool is_allele,
               std::vector<Run>& runs) {
  const auto size = [](uint32_t value, unsigned most) {
    return std::min<unsigned>(std::bit_width(value), most);
  };
  const unsigned first_context = is_allele ? 0 : kRunContexts;
  uint32_t ones = minority, zeros = width - minority;
  uint32_t place = 0;
  for (size_t i = 0; ones > 0; ++i) {
    if constexpr (!Coder::kEncodes) runs.push_back({});
    Run& run = runs[i];
    const uint32_t least = i > 0;
    const unsigned room = std::min(size(width, 32) - size(zeros, 32), 5U);
    const uint32_t gap =
        least + coder.code(run.begin - place - least, zeros - least,
                           first_context + kRunGroup * (i == 0 ? 0 : 1 + room) + size(ones, 4));
    zeros -= gap;
    place += gap;
    const uint32_t length = zeros == 0
                                ? ones
                                : 1 + coder.code(run.end - place - 1, ones - 1,
                                                 first_context + kFirstLengthContext +
                                                     kRunGroup * (i == 0 ? 0 : 1 + (gap > 2)) +
                                                     size(ones, kRunGroup - 1));
    ones -= length;
    run = {place, place + length};
    place = run.end;
  }
}

}  // namespace h1fmt
