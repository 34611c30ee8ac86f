#include "streams.hpp"

#include <algorithm>
#include <exception>

namespace h1fmt::plugin {

const std::string& RecordStream::slot(size_t number) {
  // Neighbouring regions start in the same slot, and going back in a block is slow.
  constexpr size_t kSlotsKept = 4;
  const auto found = std::ranges::find(recent_, number, &Slot::number);
  if (found != recent_.end()) return found->bytes;
  if (recent_.size() == kSlotsKept) recent_.pop_front();
  try {
    if (!has_failed_ || number + 1 == bcf_->slots()) {
      return recent_.emplace_back(Slot{number, bcf_->slot(number)}).bytes;
    }
  } catch (const std::exception& error) {
    has_failed_ = true;
    on_failure_(error.what());
  }
  // A failed read would end htslib's reading thread, and the client's next seek would never return.
  return recent_.emplace_back(Slot{number, io::VirtualBcf::invalid_slot()}).bytes;
}

size_t RecordStream::read(char* buffer, size_t size, uint64_t& gap) {
  const uint64_t spacing = bcf_->spacing(), number = offset_ / spacing, place = offset_ % spacing;
  const std::string& bytes = slot(number);
  // htslib counts offsets from the start of its buffer. A slot's last bytes come in a read of their
  // own, when the buffer is empty, so that the gap moves no offset that anyone asks for.
  constexpr size_t kLastBytes = 8;
  const size_t left = bytes.size() - place;
  size = bytes.copy(buffer, std::min(size, left > kLastBytes ? left - kLastBytes : left), place);
  offset_ += size;
  if (size == left && number + 1 < bcf_->slots()) {
    gap += spacing - bytes.size();
    offset_ = (number + 1) * spacing;
  }
  return size;
}

uint64_t RecordStream::seek(uint64_t offset) {
  const uint64_t spacing = bcf_->spacing(), number = offset / spacing, place = offset % spacing;
  if (offset >= size()) return offset_ = size();
  return offset_ = place > 0 && place >= slot(number).size() ? (number + 1) * spacing : offset;
}

uint64_t RecordStream::size() {
  const size_t last = bcf_->slots() - 1;
  return last * bcf_->spacing() + bcf_->slot(last).size();
}

const std::string& IndexStream::bytes() {
  try {
    if (!bytes_) bytes_ = bcf_->index();
  } catch (const Error& error) {
    throw Error(error.kind(), "cannot index " + name_ + ": " + error.what());
  }
  return *bytes_;
}

size_t IndexStream::read(char* buffer, size_t size, uint64_t& /*gap*/) {
  size = bytes().copy(buffer, size, std::min<uint64_t>(offset_, bytes().size()));
  offset_ += size;
  return size;
}

}  // namespace h1fmt::plugin
