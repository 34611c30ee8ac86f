#include "matrix/merge_values.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "h1fmt/limits.hpp"
#include "matrix/vcf_fields.hpp"

namespace h1fmt {
namespace {

/// A list of Number=G grows as a power of the ploidy. This is 2,895 diploid alleles.
constexpr uint64_t kMostGenotypes = uint64_t{1} << 22;

bool goes_by_allele(std::string_view number) {
  return number == "A" || number == "R" || number == "G";
}

/// A line that declares a key. The views are into the line.
struct Declaration {
  bool is_info;
  std::string_view id, number, type;
};

std::optional<Declaration> read_declaration(std::string_view line) {
  const bool is_info = line.starts_with("##INFO=<");
  if (!is_info && !line.starts_with("##FORMAT=<")) return std::nullopt;
  return Declaration{is_info, header_attribute(line, "ID"), header_attribute(line, "Number"),
                     header_attribute(line, "Type")};
}

/// The multisets of `ploidy` among `alleles`, or some number above kMostGenotypes.
uint64_t genotype_count(uint64_t alleles, uint64_t ploidy) {
  uint64_t count = 1;
  for (uint64_t i = 1; i <= ploidy && count <= kMostGenotypes; ++i) {
    count = count * (alleles + i - 1) / i;
  }
  return count;
}

}  // namespace

KeyNumbers::KeyNumbers(std::string_view header_text) {
  // The specification's reserved keys, and DS. Old files declare them with Number=., or not at all.
  const auto suggest = [](Keys& keys, char number, std::string_view names) {
    for (const std::string_view name : split(names, ' '))
      keys.emplace(name, ByAllele{number, false});
  };
  suggest(info_, 'A', "AC AF CIGAR SVLEN");
  suggest(info_, 'R', "AD ADF ADR");
  suggest(format_, 'A', "EC DS");
  suggest(format_, 'R', "AD ADF ADR");
  suggest(format_, 'G', "GL GP PL PP");
  for (const std::string_view line : split(header_text, '\n')) {
    const std::optional<Declaration> key = read_declaration(line);
    if (!key) continue;
    Keys& keys = key->is_info ? info_ : format_;
    if (goes_by_allele(key->number)) {
      keys.insert_or_assign(std::string(key->id), ByAllele{key->number[0], true});
    } else if (key->number != "." && key->number != "-1" && !key->number.empty()) {
      keys.erase(std::string(key->id));
    }
  }
}

std::optional<ByAllele> KeyNumbers::find(const Keys& keys, std::string_view key) {
  const auto found = keys.find(key);
  return found == keys.end() ? std::nullopt : std::optional(found->second);
}

void widen_declarations(MatrixHeader& header, std::string_view other) {
  std::map<std::pair<bool, std::string_view>, Declaration> theirs;
  for (const std::string_view line : split(other, '\n')) {
    if (const auto key = read_declaration(line))
      theirs.emplace(std::pair(key->is_info, key->id), *key);
  }
  // Each of these types can hold the values of those before it.
  constexpr std::array<std::string_view, 3> kTypes = {"Integer", "Float", "String"};
  std::string text;
  const char* copied = header.text.data();
  for (const std::string_view line : split(header.text, '\n')) {
    const std::optional<Declaration> own = read_declaration(line);
    const auto found = own ? theirs.find({own->is_info, own->id}) : theirs.end();
    if (found == theirs.end() || own->number.empty() || own->type.empty()) continue;
    const Declaration& their = found->second;
    const auto their_type = std::ranges::find(kTypes, their.type);
    const bool takes_number = goes_by_allele(their.number) && !goes_by_allele(own->number);
    const bool takes_type =
        their_type != kTypes.end() && their_type > std::ranges::find(kTypes, own->type);
    std::array changes = {std::pair(own->number, takes_number ? their.number : own->number),
                          std::pair(own->type, takes_type ? their.type : own->type)};
    if (own->type.data() < own->number.data()) std::swap(changes[0], changes[1]);
    for (const auto& [old, wider] : changes) {
      text.append(copied, old.data()).append(wider);
      copied = old.data() + old.size();
    }
  }
  header.text = text + header.text.substr(copied - header.text.data());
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
  if (list.find_first_not_of(".,") == list.npos) return true;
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

}  // namespace h1fmt
