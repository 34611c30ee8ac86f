// Steps through the records of a region, one at a time, at the caller's pace.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "h1fmt/query.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// Gives the records in file order. It holds one block, and decodes only what it is asked for.
/// Every reference and view that it returns lives until the next call of `next`.
class RecordCursor {
 public:
  /// Keeps a copy of the reader, which shares the open file.
  explicit RecordCursor(MatrixReader reader, RegionSet regions = {});

  /// Moves to the next record, at first to the first. Returns false after the last.
  bool next();

  /// For all else that a block tells of a record.
  Block& block();
  size_t place() const { return place_; }

  const std::string& contig() { return block().contig(place_); }
  uint64_t position() { return block().position(place_); }
  std::string_view id() { return block().id(place_); }
  std::string_view ref() { return block().ref(place_); }
  std::string_view alt() { return block().alt(place_); }
  /// Ask once for each record: outside the direct profile, asking again decodes the block anew.
  Genotypes genotypes() { return block().genotypes(place_); }
  Record record(const RecordParts& parts = {}) { return block().record(place_, parts); }

 private:
  MatrixReader reader_;
  RegionSet regions_;
  std::optional<Block> block_;
  size_t next_block_ = 0, place_ = 0;
};

}  // namespace h1fmt
#pragma GCC visibility pop
