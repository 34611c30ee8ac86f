#include <fmt/format.h>
#include <set>

#include "h1fmt/io/selection.hpp"
#include "lists/names.hpp"

namespace h1fmt::io {
namespace {

void warn_of_several(AlleleFinder& finder, std::span<const std::string> names,
                     std::span<const std::vector<AlleleHit>> hits) {
  for (size_t i = 0; i < names.size(); ++i) {
    if (hits[i].size() < 2) continue;
    const std::vector<AlleleHit> firsts = finder.first_of_same(hits[i]);
    const size_t alleles = std::set(firsts.begin(), firsts.end()).size();
    if (alleles < 2) continue;
    return warn(
        fmt::format("{} stands for {} alleles, since nothing tells which one it means; "
                    "the carriers of any of them count",
                    quoted(names[i]), alleles));
  }
}

}  // namespace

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
  warn_of_several(finder, names, hits);
  return hits;
}

}  // namespace h1fmt::io
