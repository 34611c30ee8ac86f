// BCF's GT array to rows.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "bcf/typed_values.hpp"
#include "h1fmt/record.hpp"

namespace h1fmt::io::bcf {

/// Whether some call's first allele is marked as phased, as none is before htslib 1.22.
bool has_phased_first_allele(const Values& slots);

class CallDecoder {
 public:
  explicit CallDecoder(std::span<const std::string> samples) : samples_(samples) {}

  /// `slots` are integers, or none. Without `leading_phase` the phase of first alleles is ignored.
  Genotypes decode(Values slots, size_t alt_alleles, bool leading_phase);

  /// The samples whose last call names an ALT allele though the record has none. No row can hold
  /// that, so they count as missing there, and the text has to keep them.
  const std::vector<uint32_t>& unlisted() const { return unlisted_; }
  std::string spell(uint32_t sample) const;

 private:
  struct Marks {
    uint64_t bars = 0, all = 0;
  };

  void set_pattern();
  void scan();
  size_t length(uint32_t sample) const;
  bool leads(uint32_t sample, size_t length) const;
  void narrow(size_t ploidy);
  void build_rows(Genotypes& calls, size_t alt_alleles);
  [[noreturn]] void fail(uint32_t sample, const std::string& cause) const;

  std::span<const std::string> samples_;
  Values slots_;
  bool leading_phase_ = false;
  /// The usual mark; until a record has been counted, that of the one before.
  bool phased_ = true;

  /// The record without carriers, and the bits that matter; both start with one call.
  std::string pattern_, mask_;
  std::vector<uint64_t> ones_, others_;
  /// The samples with a slot in `others_`.
  std::vector<uint32_t> unusual_;
  std::vector<uint32_t> unlisted_;
  std::string narrowed_;
};

}  // namespace h1fmt::io::bcf
