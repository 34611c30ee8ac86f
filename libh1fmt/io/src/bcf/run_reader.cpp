#include "bcf/run_reader.hpp"

#include <unistd.h>

#include <algorithm>
#include <iterator>
#include <optional>
#include <utility>

namespace h1fmt::io::bcf {

Runs::Runs(const MatrixReader& matrix) {
  // A region costs at least a run, so those are small; but each needs a range of offsets.
  constexpr size_t kBytes = size_t{256} << 10, kSiteBytes = 256, kMostRuns = size_t{1} << 18;
  uint64_t records = 0;
  for (const BlockSummary& block : matrix.index()) records += block.records;
  window_ = std::max(kBytes / (kSiteBytes + 2 * matrix.samples().size()), records / kMostRuns + 1);
  for (const BlockSummary& block : matrix.index()) {
    firsts_.push_back(firsts_.back() + (block.records - 1) / window_ + block.ranges.size());
  }
}

size_t Runs::block_of(size_t run) const {
  return std::ranges::upper_bound(firsts_, run) - firsts_.begin() - 1;
}

std::vector<uint32_t> Runs::cut(Block& block) const {
  std::vector<uint32_t> places(1, block.size());
  for (size_t record = 0; record < block.size(); record += window_) places.push_back(record);
  const std::vector<ContigRange>& ranges = block.summary().ranges;
  for (size_t range = 1, record = 0; range < ranges.size(); ++range) {
    while (record < block.size() && block.contig(record) != ranges[range].contig) ++record;
    places.push_back(record);
  }
  std::ranges::sort(places);
  return places;
}

class RunReader::Decoder {
 public:
  Decoder(const MatrixReader& matrix, const Runs& runs, const Context& context)
      : matrix_(matrix), runs_(runs), context_(context) {}

  Ready read(size_t first, size_t count) {
    const ContextScope scope(context_);
    Ready ready;
    try {
      while (ready.size() < count) ready.push_back(read(first + ready.size()));
    } catch (...) {
      block_.reset();
      throw;
    }
    return ready;
  }

 private:
  void open(size_t number) {
    Block& block = block_.emplace(matrix_.block(number));
    number_ = number;
    block.check_size();
    cuts_ = runs_.cut(block);
  }

  std::vector<Record> read(size_t run) {
    if (!block_ || number_ != runs_.block_of(run)) open(runs_.block_of(run));
    const size_t place = run - runs_.first_of(number_);
    std::vector<Record> records(cuts_[place + 1] - cuts_[place]);
    for (size_t i = 0; i < records.size(); ++i) {
      block_->read(cuts_[place] + i, records[i], {.planes = true});
    }
    return records;
  }

  const MatrixReader& matrix_;
  const Runs& runs_;
  const Context& context_;
  std::optional<Block> block_;
  size_t number_ = 0;
  std::vector<uint32_t> cuts_;
};

RunReader::RunReader(const MatrixReader& matrix, const Runs& runs, const Context& context)
    : runs_(runs), decoder_(std::make_unique<Decoder>(matrix, runs, context)) {}

RunReader::~RunReader() {
  if (!ahead_ || process_ == ::getpid()) return;
  // Waiting would never end, and the decoder may be halfway through a change.
  [[maybe_unused]] const void* const abandoned[] = {ahead_.release(), decoder_.release()};
}

std::vector<Record> RunReader::take(size_t run) {
  // A short region should not pay for runs that it does not need.
  constexpr size_t kStreakBeforeAhead = 4, kMostAhead = 16;
  streak_ = run == next_ ? streak_ + 1 : 0;
  if (ahead_ && (run < next_ || run >= next_ + ready_.size())) {
    if (process_ != ::getpid()) misuse("a file that is being read cannot be used after a fork");
    Ready more = std::exchange(ahead_, nullptr)->get();
    std::ranges::move(more, std::back_inserter(ready_));
  }
  if (run < next_ || run >= next_ + ready_.size()) {
    ready_ = decoder_->read(run, 1);
    next_ = run;
  }
  std::vector<Record> records = std::move(ready_[run - next_]);
  for (; next_ <= run; ++next_) ready_.pop_front();

  const size_t first = next_ + ready_.size();
  if (!ahead_ && streak_ >= kStreakBeforeAhead && first < runs_.size()) {
    process_ = ::getpid();
    const size_t count = std::min({streak_, kMostAhead, runs_.size() - first});
    ahead_ = std::make_unique<std::future<Ready>>(
        std::async([this, first, count] { return decoder_->read(first, count); }));
  }
  return records;
}

}  // namespace h1fmt::io::bcf
