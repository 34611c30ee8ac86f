// Bounds on what a file can make a reader allocate.
#pragma once

#include <cstdint>

#pragma GCC visibility push(default)
namespace h1fmt {

/// A file over a limit is *unsupported*. A caller may lower each limit, or raise it to 2^32 - 1.
struct Limits {
  uint64_t section_bytes = uint64_t{1} << 31;  ///< One section, stored or decoded.
  uint64_t table_values = uint64_t{1} << 28;   ///< The rows, and the integers, of one table.
  uint64_t haplotypes = uint64_t{1} << 26;     ///< Samples, matrix columns, or paths.
  uint64_t block_rows = uint64_t{1} << 22;     ///< The records, and the alleles, of one block.
  uint64_t nodes = uint64_t{1} << 30;          ///< The nodes, and the edges, of a graph.
  uint64_t path_steps = uint64_t{1} << 29;     ///< Steps that are decoded together.
  /// Bytes; 0 for no limit. It bounds each thing that is decoded whole, such as a table or a batch
  /// of paths, and a thread holds a few of those. The `h1` command bounds its total by it.
  uint64_t memory = 0;
};

/// Returns `value`, or throws *unsupported* if it is above `limit`. `what` is a plural noun.
uint64_t within_limit(uint64_t value, uint64_t limit, const char* what);
/// Throws *unsupported* if `what` needs more than `limits.memory`.
void within_memory(uint64_t bytes, const Limits& limits, const char* what);

}  // namespace h1fmt
#pragma GCC visibility pop
