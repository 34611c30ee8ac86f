// A record's calls as plain arrays, in the conventions of VCF Zarr and sgkit.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "h1fmt/record.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// In an array of integers: a value written as `.`, and a place past the end of a call or a list.
inline constexpr int kMissingEntry = -1, kAbsentEntry = -2;

/// Writes into arrays that the caller owns, which must have just the size stated.
/// `Integer` is int8_t, int16_t or int32_t. Safe to use from several threads.
class DenseCalls {
 public:
  /// For these of a file's `samples`, each once and in this order; or else for all.
  explicit DenseCalls(size_t samples, std::optional<std::vector<uint32_t>> chosen = std::nullopt);

  size_t samples() const { return chosen_ ? chosen_->size() : samples_; }

  /// `samples()` × `ploidy`, which may be above the record's: 0 for REF, 1 for the first ALT, and
  /// so on. A record without GT is missing throughout. An allele that does not fit is an error.
  template <class Integer>
  void alleles(const Genotypes& calls, uint32_t ploidy, std::span<Integer> out) const;
  /// One for each sample: how many of its alleles are not REF, or missing if any of them is.
  template <class Integer>
  void dosages(const Genotypes& calls, std::span<Integer> out) const;
  /// One for each sample: 1 if it has a call with no `/` between two alleles.
  void phases(const Genotypes& calls, std::span<uint8_t> out) const;
  /// Appends, in ascending order, the places in such an array that an ALT allele's carriers have.
  void append_carriers(const Genotypes& calls, uint32_t allele, uint32_t ploidy,
                       std::vector<uint32_t>& places) const;

 private:
  /// Calls `visit(sample's place, slot)` for each chosen member of a row.
  template <class Visit>
  void for_each(const Row& row, uint32_t ploidy, Visit visit) const;
  void check(const Genotypes& calls, size_t size, uint32_t per_sample) const;

  size_t samples_;
  std::optional<std::vector<uint32_t>> chosen_;
  std::vector<uint32_t> places_;  ///< By sample of the file; UINT32_MAX if it is not chosen.
};

/// The way back, for a record with `alt_alleles` ALT alleles. `phases` has one entry for each
/// sample, which is 0 for `/`.
Genotypes calls_from_dense(std::span<const int32_t> alleles, std::span<const uint8_t> phases,
                           uint32_t alt_alleles);

}  // namespace h1fmt
#pragma GCC visibility pop
