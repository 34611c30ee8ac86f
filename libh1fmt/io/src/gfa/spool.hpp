// A shelf that is written to as a stream.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "gfa/shelf.hpp"

namespace h1fmt::gfa {

class Spool : public Sink {
 public:
  void write(std::string_view bytes) override { size_ += shelf_.put(bytes).size; }
  uint64_t size() const { return size_; }

  // The first of these calls ends the writing.
  std::string read(uint64_t offset, uint64_t length) {
    if (!std::exchange(is_closed_, true)) shelf_.close();
    return shelf_.get({offset, length});
  }
  void copy_to(Sink& out) {
    constexpr uint64_t kPiece = uint64_t{1} << 18;
    for (uint64_t at = 0; at < size_; at += kPiece)
      out.write(read(at, std::min(kPiece, size_ - at)));
  }

 private:
  Shelf shelf_;
  uint64_t size_ = 0;
  bool is_closed_ = false;
};

}  // namespace h1fmt::gfa
