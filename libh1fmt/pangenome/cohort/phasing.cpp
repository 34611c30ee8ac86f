#include "pangenome/cohort/phasing.hpp"

#include <algorithm>
#include <string>

#include "h1fmt/vcf_header.hpp"
#include "variants/phase_sets.hpp"

namespace h1fmt {

Phasing::Phasing(const MatrixReader& matrix) : matrix_(matrix) {}

bool Phasing::seeks_sets() {
  if (search_ == Search::kUndecided) {
    const bool is_declared = VcfHeader(matrix_.header()).find("FORMAT", "PS") != nullptr;
    const auto& sections = matrix_.container().sections();
    const bool has_fields = std::ranges::count(sections, "FRMT", &SectionEntry::type) > 0;
    search_ = is_declared ? Search::kAlways : has_fields ? Search::kOnTrial : Search::kNever;
  }
  return search_ != Search::kNever;
}

void Phasing::end_block() {
  if (search_ == Search::kTried) search_ = Search::kNever;
}

Phasing::Breaks Phasing::add(Block& block, size_t record, uint32_t contig, const Genotypes& calls) {
  if (calls.ploidy < 2 || std::ranges::all_of(calls.alleles, &Row::empty)) return {};
  if (calls.phased && calls.other_phase.empty() && !seeks_sets()) return {};
  Breaks breaks{find_heterozygotes(calls)};
  if (phased_.empty() || !seeks_sets()) return breaks;
  const std::vector<uint64_t> sets = phase_sets(block, record, matrix_.samples().size());
  if (search_ != Search::kAlways) search_ = sets.empty() ? Search::kTried : Search::kAlways;
  breaks.in_other_set = count_in_other_set(contig, sets);
  return breaks;
}

uint64_t Phasing::find_heterozygotes(const Genotypes& calls) {
  constexpr uint32_t kUncalled = UINT32_MAX;
  const uint32_t samples = matrix_.samples().size();
  column_alleles_.assign(size_t{samples} * calls.ploidy, 0);
  for (uint32_t i = 0; i < calls.alleles.size(); ++i) {
    calls.alleles[i].for_each([&](uint32_t column) { column_alleles_[column] = i + 1; });
  }
  for (const Row* row : {&calls.missing, &calls.absent}) {
    row->for_each([&](uint32_t column) { column_alleles_[column] = kUncalled; });
  }
  phased_.clear();
  uint64_t unphased = 0;
  for (uint32_t sample = 0; sample < samples; ++sample) {
    const uint32_t first = sample * calls.ploidy, end = first + calls.ploidy;
    uint32_t seen = kUncalled;
    bool differ = false, has_slash = false;
    for (uint32_t column = first; column < end; ++column) {
      const uint32_t allele = column_alleles_[column];
      if (allele == kUncalled) continue;
      differ |= seen != kUncalled && seen != allele;
      seen = allele;
    }
    if (!differ) continue;
    for (uint32_t column = first + 1; column < end; ++column) {
      has_slash |= column_alleles_[column] != kUncalled && !calls.is_phased(column);
    }
    unphased += has_slash;
    if (!has_slash) phased_.push_back(sample);
  }
  return unphased;
}

uint64_t Phasing::count_in_other_set(uint32_t contig, const std::vector<uint64_t>& sets) {
  if (first_sets_.size() <= contig) first_sets_.resize(contig + size_t{1});
  auto& first_sets = first_sets_[contig];
  first_sets.resize(matrix_.samples().size());
  uint64_t count = 0;
  for (const uint32_t sample : phased_) {
    const uint64_t set = sets.empty() ? kUnnamedPhaseSet : sets[sample];
    if (!first_sets[sample]) first_sets[sample] = set;
    count += first_sets[sample] != set;
  }
  return count;
}

}  // namespace h1fmt
