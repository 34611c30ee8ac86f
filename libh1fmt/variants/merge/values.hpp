// Values that go by allele, and how they follow their alleles into a joined record.
#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/record.hpp"
#include "h1fmt/vcf_header.hpp"

namespace h1fmt {

/// A key of Number=A, R or G (VCF 4.3, section 1.4.2).
struct ByAllele {
  char number;
  /// Else only its name suggests so, and a value that does not fit is left as it is.
  bool is_declared;
  bool is_text;
};

/// Old files declare the reserved keys with Number=., or not at all.
std::optional<ByAllele> by_allele(const VcfHeader& header, KeyKind kind, std::string_view key);

/// From one record's alleles to those of the record that it becomes part of.
class AlleleMove {
 public:
  /// For each allele, REF first, its number among the new record's `alleles`.
  AlleleMove(std::vector<uint32_t> to, size_t alleles);

  bool changes_nothing() const { return changes_nothing_; }
  size_t old_alleles() const { return to_.size(); }
  uint32_t operator[](size_t allele) const { return to_[allele]; }

  /// Puts a list's values in their places in `moved`, where that has `.` or is still empty. False
  /// if their number does not fit. `ploidy` is needed only where the record has no ALT.
  bool place(char number, std::string_view list, uint32_t ploidy,
             std::vector<std::string_view>& moved);
  /// For text that `place` cannot tell apart: each of the record's alleles gets all of it, with
  /// its commas written as %2C.
  void place_whole(char number, std::string_view text, std::vector<std::string_view>& moved);

 private:
  struct Layout {
    std::vector<uint32_t> places;
    size_t size = 0;
  };
  const Layout& genotype_layout(uint32_t ploidy);

  std::vector<uint32_t> to_;
  size_t alleles_;
  bool changes_nothing_;
  std::map<uint32_t, Layout> by_ploidy_;
  /// What `place_whole` has handed out views of.
  std::list<std::string> made_;
};

}  // namespace h1fmt
