// Cuts records into stripes and blocks, which the caller encodes on threads of its own.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "h1fmt/matrix_writer.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

/// Unlike `BlockBuilder` alone, this puts the samples' fields in tiles where that pays, and then
/// holds only one stripe's at a time.
class BlockCutter {
 public:
  /// Run a job once, on any thread, and give the results to `MatrixWriter::add_block` in order.
  /// The result for a stripe has an empty summary: its records come with the next block.
  using Job = std::function<EncodedBlock()>;

  BlockCutter(size_t samples, Profile profile, std::function<void(Job)> submit);

  void add(Record&& record);
  /// Ends the block.
  void flush();

 private:
  bool uses_tiles() const;
  void end_stripe();

  size_t samples_;
  Profile profile_;
  std::function<void(Job)> submit_;
  BlockBuilder builder_;
  /// The sample text of the block's records that are in no stripe yet.
  std::vector<std::string> texts_;
  uint64_t stripe_bytes_ = 0, stripe_cells_ = 0, block_bytes_ = 0;
  /// The records of each of the block's stripes so far.
  std::vector<uint32_t> stripes_;
};

}  // namespace h1fmt
#pragma GCC visibility pop
