#include "streams/spool.hpp"

#include <algorithm>

namespace h1fmt::io {

void Spool::write(std::string_view bytes) {
  size_ += bytes.size();
  if (held_.size() + bytes.size() <= kHeldBytes) {
    held_.append(bytes);
    return;
  }
  if (!scratch_) scratch_.emplace();
  scratch_->write(held_);
  scratch_->write(bytes);
  held_.clear();
}

std::string Spool::read(uint64_t offset, size_t length) {
  if (!scratch_) return held_.substr(offset, length);
  if (!spilled_) {
    scratch_->write(held_);
    spilled_ = scratch_->into_source("a temporary file");
  }
  return spilled_->read(offset, length);
}

void Spool::copy_to(Sink& out) {
  for (uint64_t at = 0; at < size_; at += kHeldBytes) {
    out.write(read(at, std::min<uint64_t>(kHeldBytes, size_ - at)));
  }
}

}  // namespace h1fmt::io
