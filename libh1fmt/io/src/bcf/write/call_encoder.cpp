// A slot is `(allele + 1) << 1 | phased`, and a missing allele counts as -1.
#include "bcf/write/call_encoder.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <vector>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io::bcf {
namespace {

/// Writes a record without carriers, and then patches it.
template <class Slot>
class CallArray {
 public:
  CallArray(Slot* slots, const Genotypes& calls, size_t samples, bool leading_phase)
      : slots_(slots), calls_(calls), ploidy_(calls.ploidy) {
    std::fill_n(slots, ploidy_, kReference + calls.phased);
    slots[0] = kReference + (leading_phase && (calls.phased || ploidy_ == 1));
    for (size_t done = ploidy_, all = samples * ploidy_; done < all; done *= 2) {
      std::copy_n(slots, std::min(done, all - done), slots + done);
    }
    int step = 0;
    for (const Row& row : calls.alleles) {
      row.for_each([slots, step = step += 2](uint32_t slot) { slots[slot] += step; });
    }
    calls.missing.for_each(
        [&](uint32_t slot) { slots[slot] = calls.missing_phased && slot % ploidy_ != 0; });
    calls.other_phase.for_each([&](uint32_t slot) { slots[slot] ^= slot % ploidy_ != 0; });
    // A call has at least one slot.
    calls.absent.for_each([&](uint32_t slot) { slots[slot] = slot % ploidy_ == 0 ? 0 : kEnd; });
  }

  /// The rows have such a call's ploidy and marks, but may lack its alleles.
  void respell(const SpelledCall& call) {
    const char* at = call.text.data() + (call.text[0] == '|' || call.text[0] == '/');
    const char* const end = call.text.data() + call.text.size();
    for (Slot& slot : std::span(slots_ + call.sample * ploidy_, ploidy_)) {
      if (at == end) break;
      int32_t allele = -1;
      const auto [stop, error] = std::from_chars(at, end, allele);
      if (error == std::errc::result_out_of_range || allele < -1 || allele >= INT32_MAX / 2) {
        invalid("the call " + quoted(call.text) + " has an allele beyond 2^30");
      }
      slot = (allele + 1) * 2 + (slot & 1);
      at = std::min(std::max(stop, at + 1), end - 1) + 1;
    }
  }

  void phase_first_alleles() {
    for (const Row* row : {&calls_.missing, &calls_.absent, &calls_.other_phase}) {
      row->for_each([&](uint32_t slot) { imply_phase(slots_ + slot - slot % ploidy_); });
    }
    calls_.leading_mark.for_each(
        [&](uint32_t slot) { slots_[slot] = (slots_[slot] & ~1) | calls_.is_phased(slot); });
  }

 private:
  /// Its lowest bit is set, so that it does not count as unphased.
  static constexpr Slot kEnd = std::numeric_limits<Slot>::min() + 1;

  /// Without a leading mark, the first allele is phased if all the others are, or if it is alone
  /// and called.
  void imply_phase(Slot* call) const {
    const bool is_haploid = ploidy_ == 1 || call[1] == kEnd;
    const bool is_phased =
        is_haploid ? call[0] >= kReference
                   : std::all_of(call + 1, call + ploidy_, [](Slot slot) { return slot & 1; });
    call[0] = (call[0] & ~1) | is_phased;
  }

  Slot* slots_;
  const Genotypes& calls_;
  uint32_t ploidy_;
};

}  // namespace

void put_calls(Buffer& out, const Genotypes& calls, size_t samples, bool leading_phase,
               std::span<const SpelledCall> spelled) {
  if (!leading_phase && !calls.leading_mark.empty()) {
    invalid("BCF has a place for a leading phase mark only where ##fileformat is VCFv4.4 or later");
  }
  const size_t size = samples * calls.ploidy;
  constexpr size_t kMostAllelesInAByte = INT8_MAX / 2 - 1;
  if (size == 0) {
    put_type(out, kInt8, 1);
    std::fill_n(out.extend(samples), samples, 0);
  } else if (calls.alleles.size() <= kMostAllelesInAByte && spelled.empty()) {
    put_type(out, kInt8, calls.ploidy);
    CallArray array(reinterpret_cast<int8_t*>(out.extend(size)), calls, samples, leading_phase);
    if (leading_phase) array.phase_first_alleles();
  } else {
    std::vector<int32_t> slots(size);
    CallArray array(slots.data(), calls, samples, leading_phase);
    for (const SpelledCall& call : spelled) array.respell(call);
    if (leading_phase) array.phase_first_alleles();
    put_numbers(out, slots, calls.ploidy, false);
  }
}

}  // namespace h1fmt::io::bcf
