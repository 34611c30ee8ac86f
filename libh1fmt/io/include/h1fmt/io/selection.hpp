// Regions, samples, groups and alleles, as users name them on a command line or in a list.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "h1fmt/io/context.hpp"
#include "h1fmt/query.hpp"

#pragma GCC visibility push(default)
namespace h1fmt::io {

/// What -r and -R say.
struct RegionChoice {
  /// Each is CHROM, CHROM:POS, CHROM:FROM- or CHROM:FROM-TO, or several with commas between them.
  std::vector<std::string> regions;
  /// A list, whose contigs are skipped with a note if the data lacks them.
  std::string file;
  /// Skips those of `regions` as well, rather than refuse them.
  bool skips_unknown = false;

  bool is_set() const { return !regions.empty() || !file.empty(); }
  /// `contigs` are the names that there are.
  std::vector<Region> parse(const std::vector<std::string>& contigs,
                            const Context& context = current_context()) const;
  /// Everything, if nothing is chosen.
  RegionSet resolve(const MatrixReader& reader, const Context& context = current_context()) const;
};

/// What -s and -S say.
struct SampleChoice {
  /// Names, or lists with commas between them. A leading ^ chooses all others, on `file` too.
  std::vector<std::string> samples;
  std::string file;
  /// A name that is no sample gets a warning, and is skipped.
  bool ignores_unknown = false;

  bool is_set() const { return !samples.empty() || !file.empty(); }
  /// The samples chosen, in the order given; nothing if there is no choice.
  std::optional<std::vector<uint32_t>> resolve(const std::vector<std::string>& names,
                                               const Context& context = current_context()) const;
};

struct NamedGroup {
  std::string name;
  std::vector<uint32_t> members;
};

/// Reads rows of a sample and its groups. The groups come in the order of first mention.
std::vector<NamedGroup> read_groups(const std::string& path, const std::vector<std::string>& names,
                                    const Context& context = current_context());

/// Reads a list of files, one on each line.
std::vector<std::string> read_file_list(const std::string& path,
                                        const Context& context = current_context());

/// The rows of each allele named. An argument may hold several names, with commas between them.
std::vector<std::vector<AlleleHit>> resolve_alleles(AlleleFinder& finder,
                                                    const std::vector<std::string>& arguments);

}  // namespace h1fmt::io
#pragma GCC visibility pop
