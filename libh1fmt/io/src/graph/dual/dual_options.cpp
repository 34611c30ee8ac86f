#include "graph/dual/dual_options.hpp"

#include <algorithm>
#include <memory>
#include <set>
#include <utility>

#include "h1fmt/dual_parts.hpp"
#include "h1fmt/edit.hpp"

namespace h1fmt::io {
namespace {

/// Those that have a contig of the regions; failing that the first, which tells the mode.
std::vector<DualPart> parts_with(const Container& file,
                                 const std::optional<std::vector<Region>>& regions) {
  std::vector<DualPart> parts = dual_parts(file);
  if (!regions || parts.size() == 1) return parts;
  std::set<std::string_view> asked;
  for (const Region& region : *regions) asked.insert(region.contig);
  const DualPart first = parts[0];
  std::erase_if(parts, [&](const DualPart& part) {
    return part.contigs && std::ranges::none_of(
                               *part.contigs, [&](auto& contig) { return asked.contains(contig); });
  });
  return parts.empty() ? std::vector{first} : parts;
}

}  // namespace

void add_stored(DualOptions part, DualOptions& whole, References& references) {
  whole.mode = part.mode;
  whole.tile = part.tile;
  whole.spans.merge(part.spans);
  for (auto& [contig, bases] : part.references) references.add(contig, std::move(bases));
}

std::optional<std::vector<Region>> regions_of(const RegionChoice& options,
                                              const MatrixReader& matrix, const Context& context) {
  if (!options.is_set()) return std::nullopt;
  return options.parse(contig_names(matrix.header(), matrix.index()), context);
}

Cohort::Selection selection_of(const std::optional<std::vector<Region>>& regions) {
  if (!regions) return {};
  const auto set = std::make_shared<RegionSet>(*regions);
  return {[set](const BlockSummary& block) { return set->overlaps(block); },
          [set](Block& block, size_t record) { return set->overlaps(block, record); }};
}

Stretch stretch_of(const Region& region, const DualOptions& options) {
  Stretch stretch{std::clamp<uint64_t>(region.first, 1, kPositionLimit) - 1,
                  std::min(region.last, kPositionLimit)};
  if (const auto limit = options.spans.find(region.contig); limit != options.spans.end()) {
    stretch.begin = std::max(stretch.begin, limit->second.begin);
    stretch.end = std::max(stretch.begin, std::min(stretch.end, limit->second.end));
  }
  return stretch;
}

DualOptions settle_options(const MatrixReader& matrix, const GraphShape& shape,
                           const std::optional<std::vector<Region>>& regions, bool with_sequences,
                           References& references) {
  DualOptions options;
  const bool is_settled = regions && !with_sequences && shape.mode == GraphMode::kExact;
  if (!is_settled && DualGraph::is_in(matrix.container())) {
    for (const DualPart& part : parts_with(matrix.container(), regions)) {
      add_stored(DualGraph::options_of(part.sections, with_sequences && shape.reference.empty()),
                 options, references);
    }
    // Only stored bases confine a region.
    if (!shape.reference.empty() || (regions && references.empty())) options.spans.clear();
  }
  options.mode = shape.mode.value_or(options.mode);
  if (shape.tile) {
    if (options.mode != GraphMode::kCoarse) misuse("--tile needs --graph coarse");
    options.tile = *shape.tile;
  }
  options.declared_lengths = declared_lengths(matrix.header().text);

  std::set<std::string> contigs;
  if (regions) {
    std::map<std::string, Stretch> spans;
    for (const Region& region : *regions) {
      const Stretch stretch = stretch_of(region, options);
      Stretch& span = spans.try_emplace(region.contig, stretch).first->second;
      span = {std::min(span.begin, stretch.begin), std::max(span.end, stretch.end)};
      contigs.insert(region.contig);
    }
    options.spans = std::move(spans);
  } else {
    for (const BlockSummary& block : matrix.index()) {
      for (const ContigRange& range : block.ranges) contigs.insert(range.contig);
    }
  }
  if (!shape.reference.empty()) references.add_fasta(shape.reference, contigs, !regions);
  return options;
}

DualOptions dual_options(const MatrixReader& matrix, const GraphShape& shape,
                         const std::optional<std::vector<Region>>& regions, bool with_sequences,
                         const Context& context) {
  const ContextScope scope(context);
  References references(false);
  DualOptions options = settle_options(matrix, shape, regions, with_sequences, references);
  for (const std::string& contig : references.contigs()) {
    options.references[contig] = references.take(contig).value_or(Reference());
  }
  return options;
}

}  // namespace h1fmt::io
