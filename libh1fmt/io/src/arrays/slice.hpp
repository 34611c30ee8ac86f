// What a Slice is made of, and how its work is spread over threads.
#pragma once

#include <mutex>
#include <numeric>

#include "h1fmt/edit.hpp"
#include "h1fmt/io/dataset.hpp"
#include "streams/workers.hpp"

namespace h1fmt::io {

/// A matrix as a dataset's options show it. They are applied to each block as it is read.
struct ChosenMatrix {
  MatrixReader reader;
  Selection selection;
  /// It keeps the selection's samples and counts AC and AN, and drops nothing else.
  Edit edit = {{}, 0};
  /// Those of the selection, if it has any.
  std::vector<std::string> names;

  MatrixHeader header() const {
    MatrixHeader whole = with_vcf_text(reader.header(), reader.index());
    edit.apply(whole);
    return whole;
  }
};

struct Slice::Origin {
  std::shared_ptr<const ChosenMatrix> matrix;
  RegionSet regions;
  /// By their numbers in the reader.
  std::optional<std::vector<uint32_t>> samples;
  DenseCalls dense;
  unsigned threads;
  mutable std::once_flag has_keys;
  mutable UsedKeys keys;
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
  const MatrixReader& reader = origin_->matrix->reader;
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
