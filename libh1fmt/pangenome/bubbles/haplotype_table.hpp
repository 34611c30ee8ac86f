// Gives a graph's paths their samples and their columns in the matrix.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "h1fmt/bubbles.hpp"
#include "paths/sections.hpp"

namespace h1fmt {

/// A sample's or a contig's name in VCF. It stays escaped if VCF could not hold it.
std::string plain_name(const std::string& name, bool escaped_names);

class HaplotypeTable {
 public:
  void add(const PathName& name) {
    const auto [entry, is_new] = numbers_.try_emplace(name.sample, samples_.size());
    if (is_new) {
      samples_.push_back(name.sample);
      slots_.emplace_back();
    }
    slots_[entry->second][key(name.haplotype)];
  }

  /// Call once all paths are added.
  void assign_slots() {
    // Up to here a haplotype's number is taken to be its slot, so that `S#2` stays `S#2`.
    constexpr uint64_t kMostSlots = 64;
    for (auto& slots : slots_) {
      const bool by_number =
          slots.begin()->first.first > 0 && slots.rbegin()->first.first <= kMostSlots;
      uint32_t next = 0;
      for (auto& [label, slot] : slots) slot = by_number ? label.first - 1 : next++;
      ploidy_ = std::max(ploidy_, slots.rbegin()->second + 1);
    }
    within_limit(samples_.size() * ploidy_, Limits().haplotypes, "haplotypes");
  }

  const std::vector<std::string>& samples() const { return samples_; }
  uint32_t ploidy() const { return ploidy_; }
  uint32_t width() const { return samples_.size() * ploidy_; }

  uint32_t column(const PathName& name) const {
    const uint32_t sample = numbers_.at(name.sample);
    return sample * ploidy_ + slots_[sample].at(key(name.haplotype));
  }

  /// The slots past each sample's last haplotype.
  Row absent() const {
    std::vector<uint32_t> columns;
    for (uint32_t sample = 0; sample < slots_.size(); ++sample) {
      for (uint32_t slot = slots_[sample].rbegin()->second + 1; slot < ploidy_; ++slot) {
        columns.push_back(sample * ploidy_ + slot);
      }
    }
    return {width(), std::move(columns)};
  }

 private:
  using Key = std::pair<uint64_t, std::string>;
  static Key key(const std::string& label) {
    return {plain_number(label).value_or(UINT64_MAX), label};
  }

  std::vector<std::string> samples_;
  std::unordered_map<std::string, uint32_t> numbers_;
  std::vector<std::map<Key, uint32_t>> slots_;
  uint32_t ploidy_ = 0;
};

}  // namespace h1fmt
