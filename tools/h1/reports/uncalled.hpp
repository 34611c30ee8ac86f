// Tells what the calls leave open, so that "unknown" is not read as "nobody" or as "in cis".
#pragma once

#include <fmt/format.h>

#include <cstdint>
#include <string>
#include <string_view>

#include "h1/command.hpp"
#include "h1fmt/io/context.hpp"
#include "h1fmt/query.hpp"

namespace h1 {

class UncalledRecords {
 public:
  /// Show it each record once.
  void look_at(h1fmt::Block& block, size_t record) {
    if (block.ploidy(record) > 0 || block.alleles(record) == 0 || count_++ > 0) return;
    first_ = fmt::format("{}:{}", block.contig(record), block.position(record));
  }

  /// `unknown` is what the records do not tell, such as "carriers".
  void report(const h1fmt::MatrixReader& reader, std::string_view unknown) const {
    if (count_ == 0) return;
    if (reader.samples().empty()) {
      io::warn(fmt::format("{} has no samples, so no genotypes: the {} are unknown",
                           reader.container().source().name(), unknown));
    } else if (count_ == 1) {
      io::warn(fmt::format("the record at {} has no GT, so its {} are unknown", first_, unknown));
    } else {
      io::warn(fmt::format("{} records have no GT, first {}, so their {} are unknown", count_,
                           first_, unknown));
    }
  }

 private:
  uint64_t count_ = 0;
  std::string first_;
};

/// Tells of the samples in whom two alleles may or may not lie on one haplotype.
inline void warn_of_phase(const h1fmt::Row& doubtful, const std::vector<std::string>& samples,
                          const char* advice) {
  if (doubtful.empty()) return;
  io::warn(fmt::format(
      "unphased calls, or calls in different phase sets, make the answer doubtful for {} "
      "sample{}, first {}: they are read in the order written; {}",
      doubtful.count(), doubtful.count() == 1 ? "" : "s",
      io::quoted(samples[doubtful.to_list()[0]]), advice));
}

}  // namespace h1
