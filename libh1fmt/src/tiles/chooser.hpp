// Narrows records to a choice of samples and of FORMAT keys.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/record.hpp"

namespace h1fmt {

class Chooser {
 public:
  Chooser(Choice choice, size_t samples);

  const Choice& choice() const { return choice_; }
  /// The number that are kept.
  size_t samples() const { return choice_.samples ? choice_.samples->size() : samples_; }
  bool keeps(std::string_view key) const;

  /// For a record whose sample fields are text.
  void apply(Record& record) const;
  void apply(Genotypes& calls) const;
  /// Takes the keys that are not kept out of FORMAT, and returns the old places of the others.
  std::vector<uint32_t> narrow_format(std::string& format) const;

 private:
  Row select(const Row& row, uint32_t ploidy) const;
  void narrow_keys(RecordText& text) const;

  Choice choice_;
  size_t samples_;
  /// By old sample: its new number, or UINT32_MAX.
  std::vector<uint32_t> new_numbers_;
};

}  // namespace h1fmt
