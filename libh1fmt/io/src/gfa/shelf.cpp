#include "gfa/shelf.hpp"

#include <cstring>

namespace h1fmt::gfa {
namespace {

/// A shelf needs no file up to this size, and then writes in pieces of it.
constexpr size_t kShelfBytes = size_t{1} << 21;
/// The more that buckets hold, the fewer and longer are the links of their chains.
constexpr size_t kBucketBytes = size_t{1} << 23;

}  // namespace

Shelf::Place Shelf::put(std::string_view bytes) {
  const Place place{size_, bytes.size()};
  size_ += bytes.size();
  if (held_.size() + bytes.size() <= kShelfBytes) {
    held_.reserve(kShelfBytes);
    held_ += bytes;
    return place;
  }
  io::Scratch& scratch = scratch_ ? *scratch_ : scratch_.emplace();
  scratch.write(held_);
  scratch.write(bytes);
  held_.clear();
  return place;
}

void Shelf::close() {
  if (!scratch_) return;
  scratch_->write(held_);
  file_ = scratch_->into_source("a temporary file");
  scratch_.reset();
  std::string().swap(held_);
}

std::string Shelf::get(Place place) const {
  return file_ ? file_->read(place.offset, place.size) : held_.substr(place.offset, place.size);
}

void Buckets::append(uint64_t key, std::string_view bytes) {
  if (bytes.empty()) return;
  Bucket& bucket = buckets_[key];
  if (bucket.held.empty()) holding_.push_back(&bucket);
  bucket.held += bytes;
  held_bytes_ += bytes.size();
  if (held_bytes_ < kBucketBytes) return;
  for (Bucket* full : holding_) {
    const Shelf::Place place = shelf_.put(full->held);
    shelf_.put({reinterpret_cast<const char*>(&full->last), sizeof full->last});
    full->last = {place.offset, place.size + sizeof full->last};
    std::string().swap(full->held);
  }
  holding_.clear();
  held_bytes_ = 0;
}

std::string Buckets::get(uint64_t key) const {
  const auto found = buckets_.find(key);
  if (found == buckets_.end()) return {};
  std::vector<std::string> links;
  size_t size = found->second.held.size();
  for (Shelf::Place place = found->second.last; place.size > 0;) {
    std::string& link = links.emplace_back(shelf_.get(place));
    std::memcpy(&place, link.data() + link.size() - sizeof place, sizeof place);
    link.resize(link.size() - sizeof place);
    size += link.size();
  }
  std::string bytes;
  bytes.reserve(size);
  for (; !links.empty(); links.pop_back()) bytes += links.back();
  bytes += found->second.held;
  return bytes;
}

}  // namespace h1fmt::gfa
