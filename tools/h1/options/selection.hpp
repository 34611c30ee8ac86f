// The flags that choose regions, samples and alleles.
#pragma once

#include "h1/command.hpp"
#include "h1fmt/io/selection.hpp"

namespace h1 {

/// -r and -R.
void declare(std::vector<Option>& options, io::RegionChoice& regions);
/// -s and -S.
void declare(std::vector<Option>& options, io::SampleChoice& samples);

/// A usage error if the output is one of the lists.
void refuse_as_output(const io::RegionChoice& regions, const io::SampleChoice& samples,
                      const std::string& output);

/// --min-af, --max-af and --type.
struct CriteriaOptions {
  double min_af = kUnsetNumber, max_af = kUnsetNumber;
  std::string type;

  void declare(std::vector<Option>& options);
  h1fmt::AlleleCriteria resolve() const;
};

}  // namespace h1
