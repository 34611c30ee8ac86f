#include <fmt/format.h>

#include "h1fmt/io/selection.hpp"
#include "lists/names.hpp"

namespace h1fmt::io {

void refuse_name(const std::string& place, const char* kind, std::string_view name,
                 const std::string& nearest) {
  invalid(fmt::format("{}{}there is no {} {}{}", place, place.empty() ? "" : ": ", kind,
                      quoted(name), nearest.empty() ? "" : "; the nearest is " + quoted(nearest)));
}

std::vector<std::vector<AlleleHit>> resolve_alleles(AlleleFinder& finder,
                                                    const std::vector<std::string>& arguments) {
  std::vector<std::string> names;
  for (const std::string& argument : arguments) {
    for (const std::string_view name : split(argument, ',')) names.emplace_back(name);
  }
  auto hits = finder.find(names);
  for (size_t i = 0; i < names.size(); ++i) {
    if (hits[i].empty()) refuse_name("", "allele", names[i], finder.suggest(names[i]));
  }
  return hits;
}

}  // namespace h1fmt::io
