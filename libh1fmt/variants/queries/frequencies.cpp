#include <algorithm>
#include <cmath>

#include "h1fmt/query.hpp"

namespace h1fmt {
namespace {

/// Raises each sample's ploidy to that of its call in this record.
void note_ploidies(Block& block, size_t record, std::vector<uint32_t>& ploidies) {
  const uint32_t ploidy = block.ploidy(record);
  std::vector<uint32_t> present(ploidies.size(), ploidy);
  if (block.called_count(record) < ploidy * ploidies.size()) {
    block.genotypes(record).absent.for_each([&](uint32_t slot) { --present[slot / ploidy]; });
  }
  std::ranges::transform(ploidies, present, ploidies.begin(), std::ranges::max);
}

/// A caller may have left an empty row at width 0.
uint32_t count_among(const Row& row, const Row& columns) {
  return row.width() == 0 ? 0 : count_common(row, columns);
}

}  // namespace

bool AlleleCriteria::accepts(AlleleType allele_type, uint64_t carriers, uint64_t called) const {
  if (type && allele_type != *type) return false;
  if (!min_af && !max_af) return true;
  if (called == 0) return false;
  const double frequency = static_cast<double>(carriers) / static_cast<double>(called);
  return frequency >= min_af.value_or(0) && frequency <= max_af.value_or(1);
}

bool AlleleCriteria::accepts(Block& block, size_t record, uint32_t allele) const {
  return accepts(block.type(record, allele), block.carrier_count(record, allele),
                 block.called_count(record));
}

SampleGroup::SampleGroup(std::vector<uint32_t> members, size_t samples)
    : members_(std::move(members)), samples_(samples) {
  std::ranges::sort(members_);
  members_.erase(std::unique(members_.begin(), members_.end()), members_.end());
  within_limit(samples, UINT32_MAX, "samples");
  if (!members_.empty() && members_.back() >= samples)
    misuse("a group names a sample that is not there");
}

const Row& SampleGroup::columns(uint32_t ploidy) {
  if (const auto found = columns_.find(ploidy); found != columns_.end()) return found->second;
  const uint32_t width = within_limit(uint64_t{samples_} * ploidy, UINT32_MAX, "haplotypes");
  std::vector<uint32_t> slots;
  for (const uint32_t member : members_) {
    for (uint32_t slot = 0; slot < ploidy; ++slot) slots.push_back(member * ploidy + slot);
  }
  // A bitmap is the quickest to count with, but one for each of many small groups is too large.
  constexpr size_t kLeastShare = 256;
  const bool is_small = slots.size() * kLeastShare < width;
  return columns_[ploidy] =
             Row(width, std::move(slots), is_small ? Row::Form::kList : Row::Form::kBitmap);
}

uint32_t SampleGroup::carrier_count(const Genotypes& genotypes, uint32_t allele) {
  if (allele >= genotypes.alleles.size()) misuse("the record has no such allele");
  return count_among(genotypes.alleles[allele], columns(genotypes.ploidy));
}

uint32_t SampleGroup::called_count(const Genotypes& genotypes) {
  const Row& own = columns(genotypes.ploidy);
  return own.count() - count_among(genotypes.missing, own) - count_among(genotypes.absent, own);
}

double MatrixStats::break_even() const {
  const auto width = static_cast<double>(haplotypes);
  return haplotypes < 2 ? width : width / std::log2(width);
}

MatrixStats matrix_stats(const MatrixReader& reader) {
  MatrixStats stats;
  // Costs wait for H, which is known only at the end: keep the number of rows of each count.
  std::map<std::pair<MatrixStats::Class*, uint32_t>, uint64_t> rows;
  std::vector<uint32_t> ploidies(reader.samples().size());
  uint32_t least_ploidy = 0;
  for_each_record(reader, {}, [&](Block& block, size_t record) {
    if (block.ploidy(record) > least_ploidy) {
      note_ploidies(block, record, ploidies);
      least_ploidy = std::ranges::min(ploidies);
    }
    MatrixStats::Class* of_site = &stats.small;
    for (uint32_t allele = 0; allele < block.alleles(record); ++allele) {
      const bool is_structural = block.type(record, allele) == AlleleType::kStructural;
      MatrixStats::Class& of_row = is_structural ? stats.structural : stats.small;
      if (is_structural) of_site = &of_row;
      const uint64_t carriers = block.carrier_count(record, allele);
      ++rows[{&of_row, carriers}];
      of_row.at_most_two_carriers += carriers <= 2;
      of_row.under_ten_percent += carriers == 0 || 10 * carriers < block.called_count(record);
    }
    ++of_site->sites;
  });
  for (const uint32_t ploidy : ploidies) stats.haplotypes += ploidy;
  for (const auto& [key, count] : rows) {
    const auto [of_row, carriers] = key;
    const bool is_sparse = list_is_cheaper(carriers, stats.haplotypes);
    of_row->rows += count;
    (is_sparse ? of_row->sparse_rows : of_row->dense_rows) += count;
    of_row->bitmap_bits += count * stats.haplotypes;
    of_row->hybrid_bits +=
        count * (is_sparse ? uint64_t{carriers} * index_bits(stats.haplotypes) : stats.haplotypes);
  }
  return stats;
}

}  // namespace h1fmt
