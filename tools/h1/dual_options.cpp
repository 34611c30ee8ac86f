// From the command line to the options that build a matrix's graph.
#include <algorithm>

#include "h1/dual_commands.hpp"
#include "io/fasta.hpp"

namespace h1 {

using namespace h1fmt;

Option DualFlags::reference_option() {
  return {"-f,--reference", "FASTA", "The reference, which gives the backbone its bases",
          &reference};
}

void DualFlags::declare_mode(std::vector<Option>& options) {
  options.push_back({"--graph",
                     "MODE",
                     "Cut the backbone at every allele, at SVs, or at SVs and tiles",
                     &mode,
                     {"exact", "sv", "coarse"}});
  options.push_back({"--tile", "N", "Bases in a tile of the coarse graph (default: 1000)", &tile});
}

void DualFlags::declare(std::vector<Option>& options) {
  options.push_back(reference_option());
  declare_mode(options);
  options.push_back({"--strict", "", "Refuse calls that no path can express", &strict});
  options.push_back({"--p-lines", "", "Write a matrix's graph as GFA 1.0, with P lines", &p_lines});
}

Option ref_path_option(std::string& name) {
  return {"--ref-path", "NAME",
          "The path or sample that gives a graph its coordinates (default: the header's RS tag, "
          "else the first path's)",
          &name};
}

std::optional<std::vector<Region>> regions_of(const RegionOptions& options,
                                              const MatrixReader& matrix) {
  if (!options.is_set()) return std::nullopt;
  return options.parse(contig_names(matrix.header(), matrix.index()));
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

DualOptions dual_options(const MatrixReader& matrix, const DualFlags& flags,
                         const std::optional<std::vector<Region>>& regions, bool with_sequences) {
  DualOptions options;
  const bool is_settled = regions && !with_sequences && flags.mode == mode_name(GraphMode::kExact);
  if (!is_settled && DualGraph::is_in(matrix.container())) {
    options = DualGraph::options_of(matrix.container(), with_sequences && flags.reference.empty());
    // Only stored bases confine a region.
    if (!flags.reference.empty() || (regions && options.references.empty())) options.spans.clear();
  }
  for (const GraphMode mode : {GraphMode::kExact, GraphMode::kSv, GraphMode::kCoarse}) {
    if (flags.mode == mode_name(mode)) options.mode = mode;
  }
  if (flags.tile != DualFlags::kUnset) {
    if (options.mode != GraphMode::kCoarse) misuse("--tile needs --graph coarse");
    options.tile = flags.tile;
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
  if (flags.reference.empty()) return options;
  for (auto& [contig, bases] : read_fasta(flags.reference, contigs)) {
    options.references[contig] = {0, std::move(bases)};
  }
  return options;
}

}  // namespace h1
