// What a Slice is made of, and how its work is spread over threads.
#pragma once

#include <numeric>

#include "h1fmt/io/dataset.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

struct Slice::Origin {
  std::shared_ptr<const MatrixReader> reader;
  std::optional<std::vector<uint32_t>> samples;
  DenseCalls dense;
  unsigned threads;
};

struct Slice::Piece {
  size_t block = 0, records = 0, rows = 0;
  /// Empty if all of the block's records are chosen.
  std::vector<uint32_t> chosen;

  size_t record(size_t number) const { return chosen.empty() ? number : chosen[number]; }
};

/// Workers run `work(block, piece, the slice's records before it)`, and the calling thread hands
/// each result to `take`, in order.
template <class Work, class Take>
void Slice::for_each_piece(const Context& context, Work work, Take take) const {
  using Result = std::invoke_result_t<Work, Block&, const Piece&, size_t>;
  const ContextScope scope(context);
  const MatrixReader& reader = *origin_->reader;
  Progress progress("reading " + reader.container().source().name(), shape_.records);
  Workers workers(pieces_.size() > 1 ? origin_->threads : 1);
  OrderedJobs<Result> jobs(workers, take, 2);
  size_t first = 0;
  for (const auto& piece : pieces_) {
    progress.update(first);
    jobs.submit([&, first] {
      Block block = reader.block(piece->block);
      return work(block, *piece, first);
    });
    first += piece->records;
  }
  jobs.finish();
}

inline void require_size(size_t given, size_t needed) {
  if (given == needed) return;
  misuse("the array has " + std::to_string(given) + " entries, but needs " +
         std::to_string(needed));
}

}  // namespace h1fmt::io
