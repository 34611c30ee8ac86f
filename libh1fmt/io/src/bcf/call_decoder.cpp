// A slot is `(allele + 1) << 1 | phased`, and a missing allele counts as -1. A scan finds the slots
// of the first ALT allele, and the few samples that need a closer look.
#include "bcf/call_decoder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

#include "bcf/vector_loops.hpp"
#include "h1fmt/io/context.hpp"

namespace h1fmt::io::bcf {
namespace {

/// htslib gives a sample that has no call a missing integer, or an empty vector.
int32_t plain(int32_t slot) { return slot <= kEndOfIntegers ? 0 : slot; }

}  // namespace

bool has_phased_first_allele(const Values& slots) {
  if (!is_integer(slots.type) || slots.width == 0) return false;
  for (size_t i = 0; i < slots.bytes.size() / size_of(slots.type); i += slots.width) {
    if ((plain(slots[i]) & 1) != 0) return true;
  }
  return false;
}

void CallDecoder::fail(uint32_t sample, const std::string& cause) const {
  invalid(fmt::format("sample {} {}", quoted(samples_[sample]), cause));
}

void CallDecoder::set_pattern() {
  const size_t ploidy = slots_.width, size = ploidy * samples_.size();
  const auto repeat = [&](std::string& bytes, int first, int later) {
    if (bytes.size() == size && bytes[0] == first && (ploidy == 1 || bytes[1] == later)) return;
    bytes.assign(ploidy, static_cast<char>(later));
    bytes[0] = static_cast<char>(first);
    while (bytes.size() < size) bytes.append(bytes, 0, size - bytes.size());
  };
  repeat(pattern_, kReference + (phased_ || ploidy == 1), kReference + phased_);
  repeat(mask_, static_cast<char>(leading_phase_ ? ~0 : ~1), static_cast<char>(~0));
}

void CallDecoder::scan() {
  set_pattern();
  const size_t size = pattern_.size(), words = slots_.type == kInt8 ? size / 64 : 0;
  ones_.assign((size + 63) / 64, 0);
  others_.assign(ones_.size(), 0);
  scan_slots(slots_.bytes.data(), pattern_.data(), mask_.data(), words, ones_.data(),
             others_.data());
  for (size_t i = 64 * words; i < size; ++i) {
    const int32_t difference = (slots_[i] ^ pattern_[i]) & load<int8_t>(&mask_[i]);
    (difference == kFirstAltDifference ? ones_ : others_)[i / 64] |= uint64_t{difference != 0}
                                                                     << (i % 64);
  }
  unusual_.clear();
  for (size_t word = 0; word < others_.size(); ++word) {
    for (uint64_t bits = others_[word]; bits != 0; bits &= bits - 1) {
      const uint32_t column = 64 * word + std::countr_zero(bits);
      if (!unusual_.empty() && column < (unusual_.back() + 1) * slots_.width) continue;
      unusual_.push_back(column / static_cast<uint32_t>(slots_.width));
    }
  }
}

/// The sample's ploidy; an empty call is one missing slot, as bcftools prints it.
size_t CallDecoder::length(uint32_t sample) const {
  size_t count = slots_.width;
  while (count > 1 && slots_[sample * slots_.width + count - 1] == kEndOfIntegers) --count;
  return count;
}

/// Whether the call needs a leading mark: whether its first allele's phase is not the one that the
/// others imply.
bool CallDecoder::leads(uint32_t sample, size_t count) const {
  if (!leading_phase_) return false;
  const int32_t first = plain(slots_[sample * slots_.width]);
  bool implied = count > 1 || first >= kReference;
  for (size_t i = 1; i < count; ++i) implied &= (slots_[sample * slots_.width + i] & 1) != 0;
  return implied != ((first & 1) != 0);
}

std::string CallDecoder::spell(uint32_t sample) const {
  std::string text;
  for (size_t i = 0, count = length(sample); i < count; ++i) {
    const int32_t slot = plain(slots_[sample * slots_.width + i]);
    if (i > 0 || leads(sample, count)) text += (slot & 1) != 0 ? '|' : '/';
    text += slot < kReference ? "." : std::to_string(slot / 2 - 1);
  }
  return text;
}

/// A subset of a BCF keeps room for calls that are no longer in it.
void CallDecoder::narrow(size_t ploidy) {
  const size_t size = size_of(slots_.type);
  std::string bytes;
  for (size_t sample = 0; sample < samples_.size(); ++sample) {
    bytes += slots_.bytes.substr(sample * slots_.width * size, ploidy * size);
  }
  narrowed_ = std::move(bytes);
  slots_ = {slots_.type, ploidy, narrowed_};
}

Genotypes CallDecoder::decode(Values slots, size_t alt_alleles, bool leading_phase) {
  if (slots.width == 0) {
    narrowed_.assign(samples_.size(), 0);
    slots = {kInt8, 1, narrowed_};
  }
  if (!is_integer(slots.type)) invalid("its GT is not made of integers");
  within_limit(uint64_t{slots.width} * samples_.size(), current_context().limits.haplotypes,
               "haplotypes");
  slots_ = slots;
  leading_phase_ = leading_phase;
  scan();

  const size_t usual = samples_.size() - unusual_.size();
  size_t ploidy = usual > 0 ? slots_.width : 1;
  Marks called{phased_ ? usual * (ploidy - 1) : 0, usual * (ploidy - 1)}, missing;
  for (const uint32_t sample : unusual_) {
    const size_t count = length(sample);
    ploidy = std::max(ploidy, count);
    for (size_t i = 1; i < count; ++i) {
      const int32_t slot = plain(slots_[sample * slots_.width + i]);
      Marks& marks = slot < kReference ? missing : called;
      marks.bars += slot & 1;
      ++marks.all;
    }
  }
  Genotypes calls;
  calls.ploidy = ploidy;
  calls.missing_phased = 2 * missing.bars > missing.all;
  calls.phased =
      called.all > 0 ? 2 * called.bars >= called.all : missing.all == 0 || calls.missing_phased;
  if (ploidy < slots_.width || calls.phased != phased_) {
    if (ploidy < slots_.width) narrow(ploidy);
    phased_ = calls.phased;
    scan();
  }
  build_rows(calls, alt_alleles);
  return calls;
}

void CallDecoder::build_rows(Genotypes& calls, size_t alt_alleles) {
  const uint32_t ploidy = calls.ploidy, width = ploidy * samples_.size();
  if (alt_alleles == 0) {
    Row::from_words(width, ones_).for_each([&](uint32_t column) {
      unusual_.push_back(column / ploidy);
    });
    std::ranges::sort(unusual_);
    unusual_.erase(std::unique(unusual_.begin(), unusual_.end()), unusual_.end());
  }
  unlisted_.clear();
  std::vector<std::vector<uint32_t>> carriers(unusual_.empty() ? 0 : alt_alleles);
  std::vector<uint32_t> missing, absent, other_phase, leading_mark;
  for (const uint32_t sample : unusual_) {
    const size_t count = length(sample);
    for (uint32_t i = 0, column = sample * ploidy; i < ploidy; ++i, ++column) {
      if (i >= count) {
        absent.push_back(column);
        continue;
      }
      if (slots_[column] == kEndOfIntegers && count > 1) fail(sample, "has a gap in its GT");
      const int32_t slot = plain(slots_[column]);
      if (slot < 0) fail(sample, "has a negative allele");
      const bool is_missing = slot < kReference || (slot / 2 > 1 && alt_alleles == 0);
      const size_t allele = slot / 2 - 1;
      if (is_missing) {
        missing.push_back(column);
        if (slot >= kReference && (unlisted_.empty() || unlisted_.back() != sample)) {
          unlisted_.push_back(sample);
        }
      } else if (allele > alt_alleles) {
        fail(sample, fmt::format("has allele {}, but the record has only {} ALT allele{}", allele,
                                 alt_alleles, alt_alleles == 1 ? "" : "s"));
      } else if (allele == 1) {
        ones_[column / 64] |= uint64_t{1} << (column % 64);
      } else if (allele > 1) {
        carriers[allele - 1].push_back(column);
      }
      if (i == 0 && !leads(sample, count)) continue;
      if (i == 0) leading_mark.push_back(column);
      if (((slot & 1) != 0) != (is_missing ? calls.missing_phased : calls.phased)) {
        other_phase.push_back(column);
      }
    }
  }
  calls.alleles.assign(alt_alleles, Row(width));
  if (alt_alleles > 0) calls.alleles[0] = Row::from_words(width, ones_);
  for (size_t i = 1; i < carriers.size(); ++i) calls.alleles[i] = {width, std::move(carriers[i])};
  calls.missing = {width, std::move(missing)};
  calls.absent = {width, std::move(absent)};
  calls.other_phase = {width, std::move(other_phase)};
  calls.leading_mark = {width, std::move(leading_mark)};
}

}  // namespace h1fmt::io::bcf
