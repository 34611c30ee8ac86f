// Phase sets: two phased calls of a sample are phased with each other only if they are in one set.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string_view>
#include <vector>

#include "h1fmt/io.hpp"
#include "h1fmt/matrix_reader.hpp"

namespace h1fmt {

/// The one set of all phased calls that name none (VCF 4.3, section 1.6.2).
inline constexpr uint64_t kUnnamedPhaseSet = 0;

/// The place of PS among FORMAT's keys, or else of VCF 4.4's PSL; SIZE_MAX if there is neither.
inline size_t phase_set_field(std::string_view format) {
  if (format.find("PS") == std::string_view::npos) return SIZE_MAX;
  const std::vector<std::string_view> keys = split(format, ':');
  auto key = std::ranges::find(keys, "PS");
  if (key == keys.end()) key = std::ranges::find(keys, "PSL");
  return key == keys.end() ? SIZE_MAX : static_cast<size_t>(key - keys.begin());
}

/// For each sample, a number that stands for the set that its call names on this contig. Empty
/// if the record has no such field: then every call is in kUnnamedPhaseSet. The set of a call that
/// is unphased, haploid or homozygous means nothing, and that is for the caller to see.
inline std::vector<uint64_t> phase_sets(const Record& record, size_t samples) {
  const size_t field = phase_set_field(record.text.format);
  if (field == SIZE_MAX || record.text.samples.empty()) return {};
  std::vector<uint64_t> sets(samples, kUnnamedPhaseSet);
  const uint64_t contig = checksum(record.contig);
  const std::vector<std::string_view> cells = split(record.text.samples, '\t');
  for (size_t sample = 0; sample < std::min(samples, cells.size()); ++sample) {
    std::string_view name = cells[sample];
    for (size_t passed = 0; passed < field && !name.empty(); ++passed) {
      name.remove_prefix(std::min(name.find(':'), name.size() - 1) + 1);
    }
    name = name.substr(0, name.find(':'));
    if (name.find_first_not_of(".,") == std::string_view::npos) continue;
    // Rotated, so that set 1 of contig 2 is not set 2 of contig 1; odd, so that it is not unnamed.
    sets[sample] = (checksum(name) ^ std::rotl(contig, 1)) | 1;
  }
  return sets;
}

/// The same, decoding the samples' fields only if FORMAT has the key.
inline std::vector<uint64_t> phase_sets(Block& block, size_t record, size_t samples) {
  if (block.field_layout() == FieldLayout::kNone) return {};
  RecordParts parts{.id = false, .genotypes = false, .sample_text = false};
  if (phase_set_field(block.record(record, parts).text.format) == SIZE_MAX) return {};
  parts.sample_text = true;
  return phase_sets(block.record(record, parts), samples);
}

}  // namespace h1fmt
