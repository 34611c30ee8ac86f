// When two records mean the same allele, however they spell it.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/record.hpp"

namespace h1fmt {

/// A record of one cohort, on its way to being joined with those of others.
struct CohortRecord {
  size_t cohort = 0;
  std::string_view file;
  Record record;
};

enum class AltKind {
  kSubstitution,  ///< As long as REF.
  kIndel,         ///< Only adds bases, or only removes them.
  kComplex,       ///< Other bases.
  kEvent,         ///< Symbolic, or a breakend: INFO tells the rest of what it is.
  kOverlap,       ///< `*`.
  kUnspecified,   ///< A gVCF's `<*>` or `<NON_REF>`.
};
constexpr bool is_bases(AltKind kind) { return kind <= AltKind::kComplex; }

struct AltIdentity {
  AltKind kind;
  /// The same for the same allele in any record of the same position and `record_scope`. No two
  /// alleles of one record have the same.
  std::string key;
};
std::vector<AltIdentity> identify_alts(const Record& record);

/// What a record says of all its alleles at once, so that only records that agree on it can become
/// one: the end and the mate of an event, or the end of a reference block. Empty for most.
std::string record_scope(const Record& record, const std::vector<AltIdentity>& alts);

/// CHROM:POS:REF:ALT, with the INFO that tells events apart. Of a long allele it shows the part
/// where it first differs from `other`'s.
std::string name_beside(const Record& record, const Record& other);

}  // namespace h1fmt
