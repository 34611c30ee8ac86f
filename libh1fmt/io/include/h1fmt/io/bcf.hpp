// A matrix as an indexed BCF whose bytes are made on demand, for a reader that takes only BCF.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "h1fmt/io/context.hpp"
#include "h1fmt/matrix_reader.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

/// The file is a series of *slots*, each of whole, uncompressed BGZF blocks: the header, then runs
/// of records on one contig, then the end-of-file block. A slot's size is not known until it is
/// made, so slot k starts at offset `k * spacing()`, and a reader has to step over the gaps.
class VirtualBcf {
 public:
  /// The context is copied, and serves every later call.
  explicit VirtualBcf(const MatrixReader& matrix, const Context& context = current_context());
  VirtualBcf(const VirtualBcf&) = delete;
  VirtualBcf& operator=(const VirtualBcf&) = delete;
  ~VirtualBcf();

  size_t slots() const;
  uint64_t spacing() const;
  /// Fastest in ascending order, and for one thread at a time. With the last of a block's records
  /// to be made, the hash of their text is checked.
  std::string slot(size_t number);
  /// A slot with a record that no reader accepts, to stand in for one that could not be made.
  static std::string invalid_slot();

  /// The .csi. It reads every record's place, and throws if they are not sorted. Safe to call
  /// while another thread makes slots.
  std::string index() const;

 private:
  struct [[gnu::visibility("hidden")]] State;
  std::unique_ptr<State> state_;
};

}  // namespace h1fmt::io
#pragma GCC visibility pop
