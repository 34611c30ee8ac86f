// Makes new records from old: subsets of samples, dropped fields, and merges.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/matrix_reader.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// A change to make to a header and to each of its records.
class Edit {
 public:
  struct Options {
    /// The samples to keep, in their new order. An empty list leaves no genotypes at all.
    std::optional<std::vector<uint32_t>> samples;
    /// Whether INFO's AC and AN then follow the samples kept, as in bcftools.
    bool updates_counts = true;
    /// Leaves out all samples, once AC and AN have been counted.
    bool drops_genotypes = false;
    bool drops_sequences = false, drops_ids = false, drops_info = false, drops_format = false;
  };

  Edit(Options options, size_t samples);

  bool changes_nothing() const;
  /// The parts of a record that `apply` needs.
  RecordParts parts() const;
  void apply(MatrixHeader& header) const;
  /// Safe to call from several threads.
  void apply(Record& record) const;

 private:
  bool keeps_samples() const;
  Row select(const Row& row, uint32_t ploidy) const;

  Options options_;
  size_t samples_;
  /// By old sample: its new number, or UINT32_MAX.
  std::vector<uint32_t> new_numbers_;
};

/// The header's text, or a plain one for these contigs if the file keeps none.
MatrixHeader with_vcf_text(MatrixHeader header, std::span<const BlockSummary> index = {});
/// The contigs that the header declares, then those that only records have.
std::vector<std::string> contig_names(const MatrixHeader& header,
                                      std::span<const BlockSummary> index);
/// Adds the `##` lines of `other` whose key and ID `header` lacks.
void add_header_lines(MatrixHeader& header, std::string_view other);

/// Empty if the lists are the same; else a phrase that names their first difference.
std::string first_sample_difference(const MatrixReader& a, const MatrixReader& b);

/// Joins sorted files that have the same samples and different records, or files that have the
/// same records and different samples. Anything else throws, naming the first difference.
class Merge {
 public:
  explicit Merge(std::vector<MatrixReader> inputs);
  const MatrixHeader& header() const { return header_; }
  void run(const std::function<void(Record)>& take) const;

 private:
  void interleave_records(const std::function<void(Record)>& take) const;
  void join_samples(const std::function<void(Record)>& take) const;

  std::vector<MatrixReader> inputs_;
  MatrixHeader header_;
  bool has_same_samples_ = true;
};

}  // namespace h1fmt
#pragma GCC visibility pop
