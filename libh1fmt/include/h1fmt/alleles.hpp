// When two records mean the same allele, however they spell it. Merging and lookups both ask here.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/record.hpp"

#pragma GCC visibility push(default)

namespace h1fmt {

enum class AltKind {
  kSubstitution,  ///< As long as REF.
  kIndel,         ///< Only adds bases, or only removes them.
  kComplex,       ///< Other bases.
  kEvent,         ///< Symbolic, or a breakend: INFO tells the rest of what it is.
  kOverlap,       ///< `*`.
  kUnspecified,   ///< A gVCF's `<*>` or `<NON_REF>`.
};

constexpr bool is_bases(AltKind kind) { return kind <= AltKind::kComplex; }

/// Takes off the bases that the two share at their ends and then at their starts, in either case,
/// while both have more than `least`. Returns how many went from the start.
size_t trim_shared_bases(std::string_view& ref, std::string_view& alt, size_t least = 1);

struct AltIdentity {
  AltKind kind;
  /// Where the shortest spelling starts.
  uint64_t position;
  /// The same for the same allele on one contig. It starts with the shortest spelling in capitals,
  /// as in `31:A:C` for GAT>GCT at 30.
  std::string key;
};

/// As far as REF and ALT tell, which for an event is only its place and its kind.
AltIdentity identify_spelling(uint64_t position, std::string_view ref, std::string_view alt);

/// With what INFO says of each event: its length, its copy number and its repeats. Two alleles are
/// one if they have the same key, in records of the same `record_scope`. No two of one record are.
std::vector<AltIdentity> identify_alts(const Record& record);

/// What a record says of all its alleles at once: the end and the mate of an event, or the end of
/// a stretch without a variant. Empty for most.
std::string record_scope(const Record& record, const std::vector<AltIdentity>& alts);

}  // namespace h1fmt

#pragma GCC visibility pop
