// Which cells of a list name samples.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "lists/lists.hpp"

namespace h1fmt::io {

class SampleNames {
 public:
  /// `names` must outlive this.
  explicit SampleNames(const std::vector<std::string>& names);

  bool has(std::string_view name) const { return numbers_.contains(name); }
  /// Throws, with the nearest name, if there is no such sample.
  uint32_t number(std::string_view name, const std::string& place) const;

 private:
  const std::vector<std::string>& names_;
  std::unordered_map<std::string_view, uint32_t> numbers_;
};

inline constexpr const char* kGroupHeadings = "group groups population pop";
inline constexpr const char* kFamilyHeadings = "fid familyid famid family id1";
inline constexpr const char* kParentHeadings = "pat mat father mother paternalid maternalid sid";

struct SampleList : List {
  /// `has_groups` says that the column after the samples cannot be more samples.
  SampleList(Input& input, const SampleNames& known, bool has_groups);

  /// The sample of a row. Throws if its cell is empty.
  std::string sample(const ListRow& row) const;

  size_t column = 0;
  /// In PLINK's lists, the column of families.
  std::optional<size_t> family_column;
  /// The VCF has PLINK's names, FID_IID.
  bool joins_family = false;
  /// The list has no columns: every cell is a sample.
  bool is_all_samples = false;
  /// A .fam or .ped file, whose later columns are parents, sex and phenotype.
  bool is_pedigree = false;
};

}  // namespace h1fmt::io
