// Rows to BCF's GT array.
#pragma once

#include <span>
#include <string_view>

#include "bcf/typed_values.hpp"
#include "h1fmt/record.hpp"

namespace h1fmt::io::bcf {

/// A sample whose GT is in the record's text, since the rows cannot spell it.
struct SpelledCall {
  size_t sample;
  std::string_view text;
};

/// Appends the type and the array. Without `leading_phase`, first alleles are never marked as
/// phased, which is how every reader takes a file from before VCF 4.4.
void put_calls(Buffer& out, const Genotypes& calls, size_t samples, bool leading_phase,
               std::span<const SpelledCall> spelled);

}  // namespace h1fmt::io::bcf
