#include "rows/marks.hpp"

namespace h1fmt {

const char* find_contradiction(const Genotypes& genotypes) {
  const std::vector<Row>& alleles = genotypes.alleles;
  const Row& missing = genotypes.missing;
  const Row& absent = genotypes.absent;
  size_t filled = !missing.empty() + !absent.empty();
  for (const Row& row : alleles) filled += !row.empty();
  if (filled > 1) {
    Row taken = missing | absent;
    uint64_t claims = uint64_t{missing.count()} + absent.count();
    for (const Row& row : alleles) {
      if (!row.empty()) taken = taken | row;
      claims += row.count();
    }
    if (taken.count() != claims) return "a haplotype has two alleles, or one and is not called";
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
