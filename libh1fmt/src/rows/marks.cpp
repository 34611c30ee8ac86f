#include "rows/marks.hpp"

namespace h1fmt {

namespace {

/// Whether two of the rows that tell what a haplotype has share one.
bool rows_overlap(const Genotypes& genotypes) {
  thread_local std::vector<const Row*> filled;
  filled.clear();
  for (const Row* row : {&genotypes.missing, &genotypes.absent}) {
    if (!row->empty()) filled.push_back(row);
  }
  for (const Row& row : genotypes.alleles) {
    if (!row.empty()) filled.push_back(&row);
  }
  // Pairs take no memory, but there are too many of them among many rows.
  for (size_t i = 1; i < filled.size() && filled.size() <= 4; ++i) {
    for (size_t j = 0; j < i; ++j) {
      if (count_common(*filled[i], *filled[j]) > 0) return true;
    }
  }
  if (filled.size() <= 4) return false;
  Row taken(filled[0]->width());
  uint64_t claims = 0;
  for (const Row* row : filled) {
    taken = taken | *row;
    claims += row->count();
  }
  return taken.count() != claims;
}

}  // namespace

const char* find_contradiction(const Genotypes& genotypes) {
  const Row& absent = genotypes.absent;
  size_t filled = !genotypes.missing.empty() + !absent.empty();
  for (const Row& row : genotypes.alleles) filled += !row.empty();
  if (filled > 1 && rows_overlap(genotypes)) {
    return "a haplotype has two alleles, or one and is not called";
  }
  bool holds = true;
  uint64_t due = 0;  // The slot that has to be absent next, or 0.
  absent.for_each([&](uint32_t slot) {
    holds &= due == 0 || slot == due;
    due = (slot + 1) % genotypes.ploidy == 0 ? 0 : slot + 1;
  });
  if (!holds || due != 0) return "a slot is present after an absent one of its sample";
  genotypes.leading_mark.for_each(
      [&](uint32_t slot) { holds &= slot % genotypes.ploidy == 0 && !absent.contains(slot); });
  return holds ? nullptr : "a leading mark is not before the first slot of a call";
}

}  // namespace h1fmt
