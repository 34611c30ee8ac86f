#include "h1fmt/io/site_filter.hpp"

namespace h1fmt::io {

Selection SelectionChoice::resolve(const MatrixReader& reader, const Context& context) const {
  if (!sites.types.empty() && !sites.excluded_types.empty()) misuse("give -v or -V, not both");
  RegionSet places = regions.resolve(reader, context);
  std::optional<std::vector<uint32_t>> numbers = samples.resolve(reader.samples(), context);
  return Selection(std::move(places), std::move(numbers),
                   {.types = sites.types,
                    .excluded_types = sites.excluded_types,
                    .min_alleles = sites.min_alleles,
                    .max_alleles = sites.max_alleles,
                    .min_count = sites.min_count,
                    .max_count = sites.max_count,
                    .min_frequency = sites.min_frequency,
                    .max_frequency = sites.max_frequency,
                    .targets = sites.targets.resolve(reader, context),
                    .excludes_targets = sites.excludes_targets,
                    .filters = sites.filters});
}

}  // namespace h1fmt::io
