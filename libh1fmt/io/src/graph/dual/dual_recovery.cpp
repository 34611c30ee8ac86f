#include "graph/dual/dual_recovery.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "graph/dual/dual_options.hpp"
#include "graph/dual/dual_source.hpp"

namespace h1fmt::io {
namespace {

/// The whole sections that tell a graph's shape and bases, by part.
std::vector<std::vector<SectionEntry>> surviving_parts(const Salvage& salvage) {
  std::set<uint64_t> starts;
  for (const SectionEntry& entry : salvage.directory ? *salvage.directory : salvage.sections) {
    if (entry.type == "PART") starts.insert(entry.offset);
  }
  const bool has_parts =
      !starts.empty() || std::ranges::count(salvage.sections, "AMAP", &SectionEntry::type) > 1;
  // Without the directory, any damaged stretch may hide the start of a part.
  for (const auto& gap : salvage.gaps) {
    if (has_parts && !salvage.directory) starts.insert(gap.first);
  }
  std::vector<std::vector<SectionEntry>> parts(1);
  for (const SectionEntry& entry : salvage.sections) {
    if (entry.type != "AMAP" && entry.type != "GRPH" && entry.type != "GSEQ") continue;
    const auto passed = starts.upper_bound(entry.offset);
    if (passed != starts.begin() && !parts.back().empty()) parts.emplace_back();
    starts.erase(starts.begin(), passed);
    parts.back().push_back(entry);
  }
  return parts;
}

std::optional<DualOptions> options_of(const Container& part, bool with_references) {
  try {
    return DualGraph::options_of(part, with_references);
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kCorrupt) throw;
    return std::nullopt;
  }
}

}  // namespace

std::vector<std::string> rebuild_dual(const MatrixReader& matrix, const Salvage& salvage,
                                      Sink& sink) {
  DualOptions options;
  auto references = std::make_unique<References>(true);
  std::set<std::string> without_bases;
  const auto parts = surviving_parts(salvage);
  bool has_shape = false;
  for (const std::vector<SectionEntry>& entries : parts) {
    Scratch scratch;
    ContainerWriter writer(scratch, {FileKind::kPaths});
    for (const SectionEntry& entry : entries) writer.add(salvage.read(entry));
    writer.finish();
    const Container part(scratch.into_source("the graph"), matrix.container().limits());
    std::optional<DualOptions> own = options_of(part, true);
    if (!own && (own = options_of(part, false))) {
      for (const auto& span : own->spans) without_bases.insert(span.first);
    }
    has_shape |= own.has_value();
    if (own) add_stored(std::move(*own), options, *references);
  }

  std::set<std::string> without_shape;
  std::map<std::string, uint64_t> lengths = declared_lengths(matrix.header().text);
  for (const BlockSummary& block : matrix.index()) {
    for (const ContigRange& range : block.ranges) {
      if (options.spans.contains(range.contig)) continue;
      without_shape.insert(range.contig);
      options.declared_lengths.insert(lengths.extract(range.contig));
    }
  }
  std::vector<std::string> losses;
  const auto lose = [&](const char* what, const std::set<std::string>& contigs) {
    if (!contigs.empty()) losses.push_back(fmt::format("{}, on {}", what, fmt::join(contigs, ",")));
  };
  lose("any reference bases of the graph", without_bases);
  if (!has_shape) losses.emplace_back("the graph's mode, extent and any reference bases");
  if (has_shape && !salvage.gaps.empty())
    lose("the graph's extent and any reference bases", without_shape);

  const Profile profile = salvage.header ? salvage.header->profile : Profile::kCompact;
  DualSource(matrix, {}, std::move(options), std::move(references)).write(sink, {profile});
  return losses;
}

}  // namespace h1fmt::io
