// Joins the records, or the samples, of several matrices.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "h1fmt/matrix_reader.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// Empty if the lists are the same; else a phrase that names their first difference.
std::string first_sample_difference(const MatrixReader& a, const MatrixReader& b);

/// Which records of different cohorts at one position become one though they share no ALT, as with
/// `bcftools merge -m`. Only `kAll` and `kId` join symbolic alleles, and only those with one end.
/// With `kId`, records become one only if they have the same ID.
enum class Multiallelics { kNone, kSnps, kIndels, kBoth, kAll, kId };

struct MergeOptions {
  Multiallelics multiallelics = Multiallelics::kBoth;
  /// A cohort without a record gets the reference allele there, and not a missing one.
  bool missing_to_ref = false;
  /// A cohort without a record is an error.
  bool requires_same_records = false;
  /// Each file is a cohort of its own, and a name that is taken gets the file's number: `2:NAME`.
  bool force_samples = false;
  /// Gives the checksum of a record's VCF line. With it, each block's text is checked against its
  /// hash once its last record has been read. Without it, no record of the result has a hash.
  std::function<uint64_t(const Record&, size_t samples)> hash_line = nullptr;
  /// Called when a block of an input has been read to its end.
  std::function<void()> on_block = nullptr;
  /// Told what was done unasked, and what may not be as it was meant.
  std::function<void(const std::string&)> on_note = nullptr, on_warning = nullptr;
};

/// Files with the same samples are one cohort, and their records are put in order; two of them may
/// not have the same record. Cohorts are put side by side, with the union of their records and
/// ALT alleles. Within a contig, each file must be sorted. It holds one block of each file.
class Merge {
 public:
  /// Requires all cohorts to have the same records.
  explicit Merge(std::vector<MatrixReader> inputs);
  Merge(std::vector<MatrixReader> inputs, MergeOptions options);

  const MatrixHeader& header() const;
  void run(const std::function<void(Record)>& take) const;

 private:
  struct [[gnu::visibility("hidden")]] Plan;
  std::shared_ptr<const Plan> plan_;
};

}  // namespace h1fmt
#pragma GCC visibility pop
