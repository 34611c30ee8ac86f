// Codes a row's minority as the lengths of its runs and of the gaps between them.
#pragma once

#include <vector>

#include "coding/number_model.hpp"
#include "matrix/haplotype_order.hpp"

namespace h1fmt {

class RunModel {
 public:
  /// The encoder reads `runs` and the decoder fills them.
  template <class Coder>
  void code(Coder& coder, uint32_t width, uint32_t minority, std::vector<Run>& runs) {
    uint64_t ones = minority, zeros = width - minority;
    uint32_t place = 0;
    uint64_t gap = 0, length = 0;
    for (size_t i = 0; ones > 0; ++i) {
      if constexpr (!Coder::kEncodes) runs.push_back({});
      Run& run = runs[i];
      const uint64_t least = i > 0;
      gap = least + code_part(coder, gaps_, run.begin - place - least, zeros - least,
                              {fold(fold(size(ones), size(zeros)), std::min<size_t>(i, 2)),
                               fold(fold(size(gap) * 64 + size(length), size(minority)), least)});
      zeros -= gap;
      place += gap;
      length = zeros == 0
                   ? ones
                   : 1 + code_part(coder, lengths_, run.end - place - 1, ones - 1,
                                   {fold(coarse(ones) * 64 + size(zeros), std::min<size_t>(i, 2)),
                                    fold(size(gap) * 64 + size(length), size(ones))});
      ones -= length;
      run = {place, static_cast<uint32_t>(place + length)};
      place = run.end;
    }
  }

 private:
  using Model = NumberModel<2>;
  static uint64_t size(uint64_t value) { return std::bit_width(value); }

  /// A number up to `all`, which is itself by far the likeliest of the large ones.
  template <class Coder>
  static uint64_t code_part(Coder& coder, Model& model, uint64_t value, uint64_t all,
                            const Model::Contexts& contexts) {
    if (all == 0 || model.code_flag(coder, value == all, 0, contexts)) return all;
    return model.code(coder, value, all - 1, contexts);
  }

  Model gaps_{1};
  Model lengths_{1};
};

}  // namespace h1fmt
