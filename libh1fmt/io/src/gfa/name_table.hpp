// Gives each segment name an id when it is first met, which may be before its S line, and each id
// the number of its node. Names that count up, such as 1, 2, 3 or s1, s2, s3, take next to no room.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/graph.hpp"

namespace h1fmt::gfa {

class NameTable {
 public:
  static constexpr uint32_t kUndefined = UINT32_MAX;

  /// Below 2^31, so that it fits in a Step.
  uint32_t id(std::string_view name) {
    if (!has_prefix_) [[unlikely]]
      learn_prefix(name);
    const size_t digits = name.size() - prefix_.size();
    bool counts = digits - 1 < kMostDigits && name[prefix_.size()] != '0' &&
                  (prefix_.empty() || name.starts_with(prefix_));
    uint32_t number = 0;
    for (size_t i = prefix_.size(); counts && i < name.size(); ++i) {
      const unsigned digit = name[i] - '0';
      counts = digit <= 9;
      number = 10 * number + digit;
    }
    return counts ? number : kFirstOther + other(name);
  }
  std::string name(uint32_t id) const;

  /// kUndefined until it is defined.
  uint32_t node(uint32_t id) const {
    if (id >= kFirstOther) return other_nodes_[id - kFirstOther];
    if (id / kPageSize >= pages_.size()) return kUndefined;
    const Page& page = pages_[id / kPageSize];
    const uint32_t in_run = id % kPageSize - page.begin;
    if (in_run < page.count) return page.first_node + in_run;
    return page.rest ? (*page.rest)[id % kPageSize] : kUndefined;
  }
  void define(uint32_t id, uint32_t node);

 private:
  /// The id of a name that is the prefix and a number is that number, which is below kFirstOther.
  static constexpr size_t kMostDigits = 9;
  static constexpr uint32_t kFirstOther = uint32_t{1} << 30;
  static constexpr uint32_t kPageSize = 512;

  /// One run of ids with consecutive nodes, and a table only if there are others.
  struct Page {
    uint32_t first_node = 0;
    uint16_t begin = 0, count = 0;
    std::unique_ptr<std::array<uint32_t, kPageSize>> rest;
  };

  void learn_prefix(std::string_view name);
  uint32_t other(std::string_view name);
  uint32_t& slot_of(std::string_view name);

  bool has_prefix_ = false;
  std::string prefix_;  ///< The first name, without the digits at its end.
  std::vector<Page> pages_;
  StringList others_;
  std::vector<uint32_t> other_nodes_;
  /// A hash table of places in `others_`, at most half full.
  std::vector<uint32_t> slots_;
};

}  // namespace h1fmt::gfa
