// Which of the cohorts' records at one position become one.
#pragma once

#include <span>
#include <vector>

#include "h1fmt/merge.hpp"
#include "h1fmt/vcf_header.hpp"
#include "variants/merge/cohort_record.hpp"

namespace h1fmt {

/// `records` are in the order of their cohorts. Each group of the result lists at most one record
/// of a cohort, ascending, and the groups are in the order of their first records. The time is in
/// proportion to the alleles, and to the groups times the cohorts.
std::vector<std::vector<size_t>> match_records(std::span<const CohortRecord> records,
                                               Multiallelics multiallelics,
                                               const VcfHeader& header);

}  // namespace h1fmt
