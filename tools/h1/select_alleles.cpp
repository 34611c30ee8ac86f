#include <fmt/core.h>

#include "h1/selection.hpp"
#include "io/report.hpp"

namespace h1 {

void refuse_name(const std::string& place, const char* kind, std::string_view name,
                 const std::string& nearest) {
  h1fmt::invalid(fmt::format("{}{}there is no {} {}{}", place, place.empty() ? "" : ": ", kind,
                             quoted(name),
                             nearest.empty() ? "" : "; the nearest is " + quoted(nearest)));
}

void CriteriaOptions::declare(std::vector<Option>& options) {
  options.push_back({"--min-af", "AF", "Only alleles at this frequency or above", &min_af});
  options.push_back({"--max-af", "AF", "Only alleles at this frequency or below", &max_af});
  options.push_back(
      {"--type", "TYPE", "Only alleles of this type", &type, {"snv", "indel", "sv", "other"}});
}

h1fmt::AlleleCriteria CriteriaOptions::resolve() const {
  const auto bound = [](double value) -> std::optional<double> {
    if (value == kUnset) return std::nullopt;
    if (!(value >= 0 && value <= 1)) h1fmt::misuse("an allele frequency lies between 0 and 1");
    return value;
  };
  h1fmt::AlleleCriteria criteria{bound(min_af), bound(max_af)};
  if (type == "snv") criteria.type = h1fmt::AlleleType::kSnv;
  if (type == "indel") criteria.type = h1fmt::AlleleType::kIndel;
  if (type == "sv") criteria.type = h1fmt::AlleleType::kStructural;
  if (type == "other") criteria.type = h1fmt::AlleleType::kOther;
  return criteria;
}

std::vector<std::vector<h1fmt::AlleleHit>> resolve_alleles(
    h1fmt::AlleleFinder& finder, const std::vector<std::string>& arguments) {
  std::vector<std::string> names;
  for (const std::string& argument : arguments) {
    for (const std::string_view name : h1fmt::split(argument, ',')) names.emplace_back(name);
  }
  auto hits = finder.find(names);
  for (size_t i = 0; i < names.size(); ++i) {
    if (hits[i].empty()) refuse_name("", "allele", names[i], finder.suggest(names[i]));
  }
  return hits;
}

}  // namespace h1
