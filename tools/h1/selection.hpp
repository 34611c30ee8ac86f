// The options that choose regions, samples and alleles, and the errors for names that are unknown.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "h1/command.hpp"
#include "h1fmt/query.hpp"

namespace h1 {

/// -r and -R.
struct RegionOptions {
  std::vector<std::string> regions;
  std::string file;

  void declare(std::vector<Option>& options);
  bool is_set() const { return !regions.empty() || !file.empty(); }
  /// Each contig must be one of `contigs`.
  std::vector<h1fmt::Region> parse(const std::vector<std::string>& contigs) const;
  /// Everything, if neither option was given.
  h1fmt::RegionSet resolve(const h1fmt::MatrixReader& reader) const;
};

/// -s and -S.
struct SampleOptions {
  std::vector<std::string> samples;
  std::string file;

  void declare(std::vector<Option>& options);
  bool is_set() const { return !samples.empty() || !file.empty(); }
  /// The samples chosen, in the order given; nothing if neither option was.
  std::optional<std::vector<uint32_t>> resolve(const std::vector<std::string>& names) const;
};

struct NamedGroup {
  std::string name;
  std::vector<uint32_t> members;
};
/// Reads rows of a sample and its group. The groups come in the order of first mention.
std::vector<NamedGroup> read_groups(const std::string& path, const std::vector<std::string>& names);

/// --min-af, --max-af and --type.
struct CriteriaOptions {
  double min_af = kUnset, max_af = kUnset;
  std::string type;

  void declare(std::vector<Option>& options);
  h1fmt::AlleleCriteria resolve() const;

 private:
  static constexpr double kUnset = -1e300;
};

/// The rows of each allele named. An argument may hold several names, with commas between them.
std::vector<std::vector<h1fmt::AlleleHit>> resolve_alleles(
    h1fmt::AlleleFinder& finder, const std::vector<std::string>& arguments);

/// `place` is where the name was given, or empty for the command line.
[[noreturn]] void refuse_name(const std::string& place, const char* kind, std::string_view name,
                              const std::string& nearest);

}  // namespace h1
