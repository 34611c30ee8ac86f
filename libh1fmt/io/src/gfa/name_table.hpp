// Gives each segment name an id when it is first met, which may be before its S line, and each id
// the number of its node. Names that count up, such as 1, 2, 3 or s1, s2, s3, take next to no room.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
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
  /// For a long list of names: if `text` starts with the prefix and a number of up to nine digits,
  /// sets its id and returns its size. Else, and near the end of the text, it returns 0.
  size_t leading_name(std::string_view text, uint32_t& id) const {
    if (std::endian::native != std::endian::little || !has_prefix_ ||
        text.size() <= prefix_.size() + kMostDigits ||
        !(prefix_.empty() || text.starts_with(prefix_))) {
      return 0;
    }
    // Eight letters at once. Adding 0x76 sets the top bit of a byte that is above 9.
    constexpr uint64_t kEachByte = 0x0101010101010101;
    uint64_t word = 0;
    std::memcpy(&word, text.data() + prefix_.size(), sizeof word);
    word ^= '0' * kEachByte;
    const unsigned digits =
        std::countr_zero(((word + 0x76 * kEachByte) | word) & 0x80 * kEachByte) / 8;
    if (digits == 0 || (word & 0xff) == 0) return 0;
    // Neighbouring digits are joined into pairs, the pairs into fours, and those into the number.
    word <<= 8 * (sizeof word - digits);
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    id = static_cast<uint32_t>(word * 10000 + (word >> 32));
    const size_t size = prefix_.size() + digits;
    if (digits < sizeof word || text[size] < '0' || text[size] > '9') return size;
    id = 10 * id + (text[size] - '0');
    return size + 1;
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
