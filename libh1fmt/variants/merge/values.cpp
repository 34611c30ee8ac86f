#include "variants/merge/values.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "h1fmt/limits.hpp"
#include "variants/info.hpp"

namespace h1fmt {
namespace {

/// A list of Number=G grows as a power of the ploidy. This is 2,895 diploid alleles.
constexpr uint64_t kMostGenotypes = uint64_t{1} << 22;

/// The multisets of `ploidy` among `alleles`, or some number above kMostGenotypes.
uint64_t genotype_count(uint64_t alleles, uint64_t ploidy) {
  uint64_t count = 1;
  for (uint64_t i = 1; i <= ploidy && count <= kMostGenotypes; ++i) {
    count = count * (alleles + i - 1) / i;
  }
  return count;
}

}  // namespace

std::optional<ByAllele> by_allele(const VcfHeader& header, KeyKind kind, std::string_view key) {
  Declaration found = header.key(kind, key).value_or(Declaration());
  if (found.number == ".") {
    found = reserved_key(kind, key).value_or(Declaration());
    // These have had Number=A only since VCF 4.4.
    for (const std::string_view newer : {"SVLEN", "HOMLEN", "HOMSEQ", "BKPTID", "MATEID", "PARID",
                                         "EVENT", "DGVID", "DBVARID", "DBRIPID"}) {
      if (kind == KeyKind::kInfo && key == newer) found.number = "A";
    }
  }
  if (!found.goes_by_allele()) return std::nullopt;
  return ByAllele{found.number[0], found.is_declared, found.type == ValueType::kString};
}

AlleleMove::AlleleMove(std::vector<uint32_t> to, size_t alleles)
    : to_(std::move(to)),
      alleles_(alleles),
      changes_nothing_(to_.size() == alleles && std::ranges::is_sorted(to_)) {}

// VCF 4.3, section 1.6.2: the genotype a[0] <= a[1] <= ... is at the sum of C(a[i] + i, i + 1).
const AlleleMove::Layout& AlleleMove::genotype_layout(uint32_t ploidy) {
  Layout& layout = by_ploidy_[ploidy];
  if (layout.size > 0) return layout;
  const uint64_t size = genotype_count(alleles_, ploidy);
  within_limit(size, kMostGenotypes, "genotypes in a list");
  std::vector<uint32_t> genotype(ploidy), moved(ploidy);
  for (;;) {
    std::ranges::transform(genotype, moved.begin(), [&](uint32_t allele) { return to_[allele]; });
    std::ranges::sort(moved);
    uint64_t place = 0;
    for (size_t i = 0; i < ploidy; ++i) place += genotype_count(moved[i], i + 1);
    layout.places.push_back(place);
    // The next genotype raises the first allele that stays in order, and resets those before it.
    size_t raised = 0;
    while (raised + 1 < ploidy && genotype[raised] == genotype[raised + 1]) ++raised;
    if (++genotype[raised] == to_.size()) break;
    std::fill_n(genotype.begin(), raised, 0);
  }
  layout.size = size;
  return layout;
}

bool AlleleMove::place(char number, std::string_view list, uint32_t ploidy,
                       std::vector<std::string_view>& moved) {
  // A reference call may give its segment's SVLEN, which belongs to no allele.
  if (is_unknown(list) || (number == 'A' && to_.size() == 1)) return true;
  const size_t count = std::ranges::count(list, ',') + 1, skipped = number == 'A' ? 1 : 0;
  if (number != 'G') {
    ploidy = 1;  // Number=R is the order of haploid genotypes, and A is that without REF.
  } else if (to_.size() > 1) {
    for (ploidy = 1;
         genotype_count(to_.size(), ploidy) < std::min<uint64_t>(count, kMostGenotypes);) {
      ++ploidy;
    }
  }
  if (genotype_count(to_.size(), ploidy) != count + skipped) return false;
  const Layout& layout = genotype_layout(ploidy);
  if (moved.empty()) moved.assign(layout.size - skipped, ".");
  if (moved.size() != layout.size - skipped) return true;  // An earlier list has another ploidy.
  for (size_t i = 0; i < count; ++i) {
    const size_t end = std::min(list.find(','), list.size());
    std::string_view& value = moved[layout.places[i + skipped] - skipped];
    if (value == ".") value = list.substr(0, end);
    list.remove_prefix(std::min(end + 1, list.size()));
  }
  return true;
}

void AlleleMove::place_whole(char number, std::string_view text,
                             std::vector<std::string_view>& moved) {
  std::string whole;
  for (const char byte : text) whole += byte == ',' ? "%2C" : std::string(1, byte);
  const uint64_t count = genotype_count(to_.size(), number == 'G' ? 2 : 1) - (number == 'A');
  within_limit(count * whole.size(), Limits().section_bytes, "bytes in a record");
  made_.push_back(join(std::vector<std::string_view>(count, whole), ','));
  place(number, made_.back(), 2, moved);
}

}  // namespace h1fmt
