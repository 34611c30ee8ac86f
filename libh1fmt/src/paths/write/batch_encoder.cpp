// PATH and PIDX: a batch of paths, and its inverted index.
#include <algorithm>
#include <utility>

#include "base/bits.hpp"
#include "paths/batch.hpp"
#include "paths/haplotype_coding.hpp"
#include "paths/path_index.hpp"

namespace h1fmt {
namespace {

std::string pack_row(const std::vector<uint32_t>& paths, uint32_t width) {
  if (list_is_cheaper(paths.size(), width)) {
    BitWriter list;
    for (const uint32_t path : paths) list.put(path, index_bits(width));
    return list.finish();
  }
  std::string bitmap((width + 7) / 8, '\0');
  for (const uint32_t path : paths) {
    bitmap[path / 8] = static_cast<char>(bitmap[path / 8] | 1 << path % 8);
  }
  return bitmap;
}

}  // namespace

void HaplotypeModel::encode(RangeEncoder& coder, std::span<const Step> path) {
  if (path.empty()) return;
  scratch_.assign(path.begin(), path.end());
  // Paths that run against the graph are turned round, to pass the same forks as the others.
  size_t reverse_steps = 0;
  for (const Step step : path) reverse_steps += is_reverse(step);
  const bool reversed = 2 * reverse_steps > path.size();
  if (reversed) turn_round(scratch_);
  code_path(coder, scratch_, reversed);
}

BatchEncoder::BatchEncoder(const PathList& list, const EdgeMap& edges, const Codebooks* codebooks)
    : list_(list), codebooks_(codebooks) {
  if (codebooks == nullptr) model_.emplace(edges);
}

std::optional<Section> BatchEncoder::add(std::span<const Step> path) {
  if (done() || path.size() != list_.paths[next_path_].steps) {
    misuse("a path changed between passes");
  }
  if (next_path_ == list_.bounds[batch_]) {
    put_varint(payload_, batch_);
    if (model_) model_->start_batch(list_.batch_steps(batch_));
  }
  if (model_) {
    model_->encode(coder_, path);
  } else {
    put_string(payload_, codebooks_->encode(path));
  }
  if (++next_path_ < list_.bounds[batch_ + 1]) return std::nullopt;
  ++batch_;
  if (model_) payload_ += std::exchange(coder_, {}).finish();
  return Section::pack(kBatchSection, std::exchange(payload_, {}));
}

Section PathIndexBuilder::finish_batch(uint64_t batch) {
  std::sort(crossed_.begin(), crossed_.end());
  std::string out, counts, rows;
  uint32_t next = 0;
  for (const uint32_t edge : crossed_) {
    put_varint(counts, edge - std::exchange(next, edge + 1));
    put_varint(counts, rows_[edge].size());
    rows += pack_row(rows_[edge], paths_);
  }
  put_varint(out, batch);
  put_string(out, counts);
  clear();
  Section section = Section::pack(kPathIndexSection, out + rows, Codec::kZstd);
  section.required = false;
  return section;
}

}  // namespace h1fmt
