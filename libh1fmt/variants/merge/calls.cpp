#include "variants/merge/calls.hpp"

#include <algorithm>
#include <utility>
#include <vector>

#include "h1fmt/limits.hpp"

namespace h1fmt {
namespace {

/// The ploidy and the usual marks, without the rows.
Genotypes choose_shape(std::span<const CohortCalls> cohorts) {
  Genotypes shape;
  bool has_columns = false, is_lacking = false;
  for (const CohortCalls& cohort : cohorts) {
    if (cohort.samples == 0) continue;
    (cohort.calls ? has_columns : is_lacking) = true;
    if (!cohort.calls) continue;
    if (shape.ploidy == 0) {
      shape.phased = cohort.calls->phased;
      shape.missing_phased = cohort.calls->missing_phased;
    }
    shape.ploidy = std::max(shape.ploidy, cohort.calls->ploidy);
  }
  if (is_lacking) shape.missing_phased = false;
  if (is_lacking && !has_columns) shape.ploidy = kUsualPloidy;  // Only a file of sites has it.
  return shape;
}

}  // namespace

Genotypes join_calls(std::span<const CohortCalls> cohorts, size_t alts, bool missing_to_ref) {
  Genotypes joined = choose_shape(cohorts);
  const uint32_t ploidy = joined.ploidy;
  uint64_t samples = 0;
  for (const CohortCalls& cohort : cohorts) samples += cohort.samples;
  const uint32_t width = within_limit(ploidy * samples, Limits().haplotypes, "haplotypes");
  std::vector<std::vector<uint32_t>> alleles(alts);
  std::vector<uint32_t> missing, absent, other_phase, leading_mark;
  uint32_t end = 0;
  for (const CohortCalls& cohort : cohorts) {
    const uint32_t start = std::exchange(end, end + cohort.samples * ploidy);
    if (!cohort.calls) {
      for (uint32_t column = start; column < end; ++column) {
        if (!missing_to_ref) missing.push_back(column);
        if (missing_to_ref && joined.phased && column % ploidy != 0) other_phase.push_back(column);
      }
      continue;
    }
    const Genotypes& calls = *cohort.calls;
    const auto moved = [&](uint32_t column) {
      if (calls.ploidy == ploidy) return start + column;
      return start + column / calls.ploidy * ploidy + column % calls.ploidy;
    };
    const auto append = [&](const Row& row, std::vector<uint32_t>& list) {
      row.for_each([&](uint32_t column) { list.push_back(moved(column)); });
    };
    for (size_t alt = 0; alt < calls.alleles.size(); ++alt) {
      append(calls.alleles[alt], alleles[(*cohort.move)[alt + 1] - 1]);
    }
    append(calls.missing, missing);
    append(calls.absent, absent);
    append(calls.leading_mark, leading_mark);
    if (calls.phased == joined.phased &&
        (calls.missing_phased == joined.missing_phased || calls.missing.empty())) {
      append(calls.other_phase, other_phase);
    } else {
      for (uint32_t column = 0; column < cohort.samples * calls.ploidy; ++column) {
        const bool usual = calls.missing.contains(column) ? joined.missing_phased : joined.phased;
        const bool is_marked = column % calls.ploidy != 0 ? !calls.absent.contains(column)
                                                          : calls.leading_mark.contains(column);
        if (is_marked && calls.is_phased(column) != usual) other_phase.push_back(moved(column));
      }
    }
    // Shorter calls get absent slots.
    for (uint32_t column = start; calls.ploidy < ploidy && column < end; ++column) {
      if (column % ploidy < calls.ploidy) continue;
      (column % ploidy == 0 ? missing : absent).push_back(column);
    }
  }
  std::ranges::sort(absent);
  for (auto& list : alleles) joined.alleles.emplace_back(width, std::move(list));
  joined.missing = {width, std::move(missing)};
  joined.absent = {width, std::move(absent)};
  joined.other_phase = {width, std::move(other_phase)};
  joined.leading_mark = {width, std::move(leading_mark)};
  return joined;
}

}  // namespace h1fmt
