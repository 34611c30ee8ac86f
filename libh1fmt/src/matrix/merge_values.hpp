// Values that go by allele, and how they follow their alleles into a joined record.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/record.hpp"

namespace h1fmt {

/// A key of Number=A, R or G (VCF 4.3, section 1.4.2).
struct ByAllele {
  char number;
  /// Else only its name suggests so, and a value that does not fit is left as it is.
  bool is_declared;
};

class KeyNumbers {
 public:
  explicit KeyNumbers(std::string_view header_text);
  std::optional<ByAllele> of_info(std::string_view key) const { return find(info_, key); }
  std::optional<ByAllele> of_format(std::string_view key) const { return find(format_, key); }

 private:
  using Keys = std::map<std::string, ByAllele, std::less<>>;
  static std::optional<ByAllele> find(const Keys& keys, std::string_view key);

  Keys info_, format_;
};

/// Where `other` declares an INFO or FORMAT key with a Number that goes by allele, or with a wider
/// Type, the header's own declaration takes that over: it has to hold for the values of both.
void widen_declarations(MatrixHeader& header, std::string_view other);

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
};

}  // namespace h1fmt
