// The order that an index needs.
#pragma once

#include <cstdint>
#include <set>
#include <string>

#include "h1fmt/error.hpp"

namespace h1fmt::io::bcf {

class RecordOrder {
 public:
  /// Takes each record in turn, and throws at the first that is out of order.
  void check(const std::string& contig, uint64_t position) {
    const bool is_same = last_contig_ && *last_contig_ == contig;
    if (is_same ? position < last_position_ : seen_.contains(contig)) {
      invalid("its records must be sorted, with each contig in one piece, but " + contig + ":" +
              std::to_string(position) + " follows " + *last_contig_ + ":" +
              std::to_string(last_position_));
    }
    if (!is_same) last_contig_ = &*seen_.insert(contig).first;
    last_position_ = position;
  }

 private:
  std::set<std::string> seen_;
  const std::string* last_contig_ = nullptr;
  uint64_t last_position_ = 0;
};

}  // namespace h1fmt::io::bcf
