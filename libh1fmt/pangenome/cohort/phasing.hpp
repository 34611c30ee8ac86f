// Finds the heterozygous calls whose phase a walk asserts though the matrix does not.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "h1fmt/matrix_reader.hpp"

namespace h1fmt {

/// Follows each sample along each contig, by the rules of spec/duality.md, "Exceptions".
class Phasing {
 public:
  struct Breaks {
    uint64_t unphased = 0, in_other_set = 0;
  };

  /// The matrix must outlive this.
  explicit Phasing(const MatrixReader& matrix);

  /// `calls` are the record's, less those that are not to count. Contigs are numbered from 0.
  Breaks add(Block& block, size_t record, uint32_t contig, const Genotypes& calls);
  void end_block();

 private:
  /// Only a file that has sets is to pay for decoding FORMAT. They are sought throughout if the
  /// header declares them, and else on trial: in the first block with a phased heterozygote.
  enum class Search { kUndecided, kOnTrial, kTried, kAlways, kNever };

  bool seeks_sets();
  /// Fills `phased_`, and returns how many heterozygotes are not.
  uint64_t find_heterozygotes(const Genotypes& calls);
  uint64_t count_in_other_set(uint32_t contig, const std::vector<uint64_t>& sets);

  const MatrixReader& matrix_;
  Search search_ = Search::kUndecided;
  std::vector<uint32_t> column_alleles_, phased_;
  /// By contig and sample: the set of its first phased heterozygote.
  std::vector<std::vector<std::optional<uint64_t>>> first_sets_;
};

}  // namespace h1fmt
