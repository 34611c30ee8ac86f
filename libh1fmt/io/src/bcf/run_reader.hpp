// A matrix's records in small runs on one contig, which can be numbered from its index alone.
#pragma once

#include <sys/types.h>

#include <deque>
#include <future>
#include <memory>
#include <vector>

#include "h1fmt/io/context.hpp"
#include "h1fmt/matrix_reader.hpp"

namespace h1fmt::io::bcf {

/// A block is cut after every so many records, and where a contig of its summary first comes.
/// Where two cuts meet, a run is empty.
class Runs {
 public:
  explicit Runs(const MatrixReader& matrix);

  size_t size() const { return firsts_.back(); }
  size_t first_of(size_t block) const { return firsts_[block]; }
  size_t block_of(size_t run) const;
  /// The first record of each of the block's runs, and then its size.
  std::vector<uint32_t> cut(Block& block) const;

 private:
  size_t window_;
  /// By block, and for the end.
  std::vector<size_t> firsts_ = {0};
};

/// Reads runs, and checks the hash of a block once all of its runs have been read. While they are
/// asked for in order, a thread of its own works ahead. The arguments must outlive it.
class RunReader {
 public:
  RunReader(const MatrixReader& matrix, const Runs& runs, const Context& context);
  RunReader(const RunReader&) = delete;
  RunReader& operator=(const RunReader&) = delete;
  ~RunReader();

  std::vector<Record> take(size_t run);

 private:
  class Decoder;
  using Ready = std::deque<std::vector<Record>>;

  const Runs& runs_;
  std::unique_ptr<Decoder> decoder_;
  /// The runs from `next_` on, and those that follow them.
  Ready ready_;
  std::unique_ptr<std::future<Ready>> ahead_;
  size_t next_ = 0;
  /// How many runs have been asked for in order.
  size_t streak_ = 0;
  /// Where the thread was started. A child of that process does not have it.
  pid_t process_ = 0;
};

}  // namespace h1fmt::io::bcf
