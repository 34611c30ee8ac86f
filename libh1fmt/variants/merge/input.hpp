// One input of a merge, read in an order of contigs that need not be its own.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "h1fmt/merge.hpp"

namespace h1fmt {

using ContigRanks = std::unordered_map<std::string, size_t>;
/// A contig's rank, and a position.
using Place = std::pair<size_t, uint64_t>;

/// An order of contigs that keeps each file's own as far as they agree, and else the header's.
ContigRanks rank_contigs(const MatrixHeader& header, const std::vector<MatrixReader>& inputs);

/// Opens a block only when a record of it is taken, so shards that wait their turn cost nothing.
class MergeCursor {
 public:
  /// The arguments must outlive it.
  MergeCursor(const MatrixReader& reader, const ContigRanks& ranks, const MergeOptions& options);

  bool at_end() const { return visit_ == visits_.size(); }
  /// That of the next record.
  Place place() const { return place_; }
  /// Throws if the file is not sorted, or if this ends a block whose text does not match its hash.
  Record take();

 private:
  /// The records that one block has on one contig.
  struct Visit {
    size_t rank, block;
    const ContigRange* range;
  };
  /// A block of which some records have been taken.
  struct Unfinished {
    uint64_t records_left = 0;
    std::optional<TextCheck> check;
  };

  void begin_visit();
  void account_for(Record& record, size_t number);
  void move_to(Place next);

  const MatrixReader* reader_;
  const ContigRanks* ranks_;
  const MergeOptions* options_;
  std::vector<Visit> visits_;
  size_t visit_ = 0;
  Place place_;

  std::optional<Block> block_;
  /// The open block's records behind the ranks of their contigs, sorted.
  std::vector<std::pair<size_t, size_t>> order_;
  /// The next of them; nothing before the visit has begun.
  std::optional<size_t> next_;
  std::map<size_t, Unfinished> unfinished_;
};

}  // namespace h1fmt
