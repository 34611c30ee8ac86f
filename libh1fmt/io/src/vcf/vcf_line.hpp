// A record as its line of VCF.
#pragma once

#include <span>
#include <string>

#include "h1fmt/record.hpp"

namespace h1fmt::io {

/// Appends the line with its line end.
void append_vcf_line(std::string& out, const Record& record, size_t samples);
/// Gives a hash to each record that has none.
void hash_records(std::span<Record> records, size_t samples);

}  // namespace h1fmt::io
