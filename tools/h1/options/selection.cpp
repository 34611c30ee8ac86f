#include "h1/options/selection.hpp"

#include "h1fmt/io/output.hpp"

namespace h1 {

using namespace h1fmt;

void declare(std::vector<Option>& options, io::RegionChoice& regions) {
  options.push_back({"-r,--regions", "REGION",
                     "Only what overlaps CHROM, CHROM:POS or CHROM:FROM-TO; commas part several",
                     &regions.regions});
  options.push_back({"-R,--regions-file", "FILE",
                     "The same from a list: CHROM, FROM and TO, one-based; or a .bed file",
                     &regions.file});
}

void declare(std::vector<Option>& options, io::SampleChoice& samples) {
  options.push_back({"-s,--samples", "LIST",
                     "Only these samples, with commas between them; all others if it starts with ^",
                     &samples.samples});
  options.push_back({"-S,--samples-file", "FILE", "The same from a file with a sample on each line",
                     &samples.file});
}

void refuse_as_output(const io::RegionChoice& regions, const io::SampleChoice& samples,
                      const std::string& output) {
  io::refuse_same_file({regions.file, samples.file.substr(samples.file.starts_with('^'))}, output);
}

void CriteriaOptions::declare(std::vector<Option>& options) {
  options.push_back({"--min-af", "AF", "Only alleles at this frequency or above", &min_af});
  options.push_back({"--max-af", "AF", "Only alleles at this frequency or below", &max_af});
  options.push_back(
      {"--type", "TYPE", "Only alleles of this type", &type, {"snv", "indel", "sv", "other"}});
}

AlleleCriteria CriteriaOptions::resolve() const {
  const auto bound = [](double value) -> std::optional<double> {
    if (value == kUnsetNumber) return std::nullopt;
    if (!(value >= 0 && value <= 1)) misuse("an allele frequency lies between 0 and 1");
    return value;
  };
  AlleleCriteria criteria{bound(min_af), bound(max_af)};
  if (type == "snv") criteria.type = AlleleType::kSnv;
  if (type == "indel") criteria.type = AlleleType::kIndel;
  if (type == "sv") criteria.type = AlleleType::kStructural;
  if (type == "other") criteria.type = AlleleType::kOther;
  return criteria;
}

}  // namespace h1
