// Makes new records from old: subsets of samples, dropped fields, and merges.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "h1fmt/matrix_reader.hpp"
#include "h1fmt/merge.hpp"
#include "h1fmt/used_keys.hpp"

namespace h1fmt {
class Chooser;
}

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
    /// The FORMAT keys to keep. Without GT among them, the genotypes go too.
    std::optional<std::vector<std::string>> fields;
    /// Without `samples`: gives AC and AN to the records whose INFO lacks sound ones.
    bool states_counts = false;
  };

  Edit(Options options, size_t samples);

  bool changes_nothing() const;
  /// The parts of a record that `apply` needs.
  RecordParts parts() const;
  void apply(MatrixHeader& header) const;
  void apply(UsedKeys& used) const;
  /// Safe to call from several threads.
  void apply(Record& record) const;

  /// The short way, which decodes less: give a block this choice, read its records with `parts`,
  /// and call `apply_to_chosen` on each.
  Choice choice() const;
  void apply_to_chosen(Record& record) const;

 private:
  bool keeps_samples() const;
  bool keeps_key(std::string_view key) const;

  Options options_;
  size_t samples_;
  std::shared_ptr<const Chooser> chooser_;
};

/// The header's text, or a plain one for these contigs if the file keeps none.
MatrixHeader with_vcf_text(MatrixHeader header, std::span<const BlockSummary> index = {});
/// The contigs that the header declares, then those that only records have.
std::vector<std::string> contig_names(const MatrixHeader& header,
                                      std::span<const BlockSummary> index);
/// Adds the `##` lines of `other` whose key and ID `header` lacks.
void add_header_lines(MatrixHeader& header, std::string_view other);

}  // namespace h1fmt
#pragma GCC visibility pop
