// Numbers segment names as they are first met, which may be before their S lines.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace h1fmt::gfa {

class NameTable {
 public:
  /// The name's entry, which is 0 until the caller sets it.
  uint32_t& operator[](std::string_view name) {
    // Most graphs number their segments, and an array is several times faster than hashing.
    uint32_t number = 0;
    bool numeric = !name.empty() && name.size() <= 9 && name[0] != '0';
    for (size_t i = 0; numeric && i < name.size(); ++i) {
      const unsigned digit = name[i] - '0';
      numeric = digit <= 9;
      number = 10 * number + digit;
    }
    if (numeric) {
      if (number / kPageSize >= pages_.size()) pages_.resize(number / kPageSize + 1);
      std::unique_ptr<Page>& page = pages_[number / kPageSize];
      if (!page) page = std::make_unique<Page>();
      return (*page)[number % kPageSize];
    }
    const auto found = others_.find(name);
    return found != others_.end() ? found->second : others_[std::string(name)];
  }

 private:
  static constexpr uint32_t kPageSize = 512;
  using Page = std::array<uint32_t, kPageSize>;
  struct Hash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  std::vector<std::unique_ptr<Page>> pages_;
  std::unordered_map<std::string, uint32_t, Hash, std::equal_to<>> others_;
};

}  // namespace h1fmt::gfa
