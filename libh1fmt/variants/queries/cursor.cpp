#include "h1fmt/cursor.hpp"

#include <utility>

namespace h1fmt {

RecordCursor::RecordCursor(MatrixReader reader, RegionSet regions)
    : reader_(std::move(reader)), regions_(std::move(regions)) {}

bool RecordCursor::next() {
  const std::vector<BlockSummary>& index = reader_.index();
  for (++place_;; place_ = 0) {
    for (; block_ && place_ < block_->size(); ++place_) {
      if (regions_.overlaps(*block_, place_)) return true;
    }
    block_.reset();
    while (next_block_ < index.size() && !regions_.overlaps(index[next_block_])) ++next_block_;
    if (next_block_ == index.size()) return false;
    block_ = reader_.block(next_block_++);
  }
}

Block& RecordCursor::block() {
  if (!block_) misuse("the cursor is at no record: call next, and stop when it returns false");
  return *block_;
}

}  // namespace h1fmt
