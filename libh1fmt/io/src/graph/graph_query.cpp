#include "graph/graph_query.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <optional>
#include <utility>

#include "graph/chunks/chunk_windows.hpp"
#include "graph/to_matrix.hpp"
#include "h1fmt/dual.hpp"
#include "matrix/records.hpp"
#include "streams/naming.hpp"

namespace h1fmt::io {
namespace {

using ReferencePath = WindowBubbles::Reference;

/// Where the records that are asked for may lie.
class AskedFor {
 public:
  AskedFor(const ChunkReader& reader, const ChunkWindows& windows)
      : reader_(reader), order_(windows.order()), references_(windows.bubbles().references()) {}

  bool is_everything() const { return is_everything_; }
  void add_everything() { is_everything_ = true; }

  void add_regions(const RegionChoice& choice) {
    // The caller reads them again, and is then told of any that it should doubt.
    std::error_code ignored;
    if (!choice.file.empty() && !std::filesystem::is_regular_file(choice.file, ignored)) {
      return add_everything();
    }
    Context silent = current_context();
    silent.on_message = nullptr;
    std::vector<std::string> contigs;
    for (const ReferencePath& path : references_) {
      if (contigs.empty() || contigs.back() != path.contig) contigs.push_back(path.contig);
    }
    for (const Region& region : choice.parse(contigs, silent)) add(region, 0);
  }

  /// CHROM:POS:REF:ALT, or an ID, which names the segments on both sides.
  void add_allele(std::string_view name, uint64_t flank) {
    bool is_site = false;
    for (size_t colon = name.find(':'); colon != name.npos; colon = name.find(':', colon + 1)) {
      uint64_t position = 0;
      const auto [after, error] =
          std::from_chars(name.data() + colon + 1, name.data() + name.size(), position);
      const std::string_view rest = name.substr(after - name.data());
      if (error != std::errc() || !rest.starts_with(':')) continue;
      is_site = true;
      add({std::string(name.substr(0, colon)), position, add_lengths(position, rest.size())},
          flank);
    }
    if (name.starts_with('>') || name.starts_with('<')) {
      add_id(name, flank);
    } else if (!is_site) {
      add_everything();
    }
  }

  std::vector<WindowBubbles::Stretch> on(const ReferencePath& path) const {
    if (is_everything_) return {{}};
    const auto found = stretches_.find(path.contig);
    return found == stretches_.end() ? std::vector<WindowBubbles::Stretch>() : found->second;
  }

 private:
  void add(const Region& region, uint64_t flank) {
    stretches_[region.contig].push_back(
        {region.first - std::min(flank, region.first), add_lengths(region.last, flank)});
  }

  void add_id(std::string_view id, uint64_t flank) {
    // A segment's name may itself hold an arrow.
    std::vector<uint32_t> chunks;
    for (size_t arrow = 1; arrow <= id.size(); ++arrow) {
      if (arrow < id.size() && id[arrow] != '>' && id[arrow] != '<') continue;
      for (const auto name : {id.substr(1, arrow - 1), id.substr(std::min(arrow + 1, id.size()))}) {
        if (name.empty() || (arrow == id.size() && !chunks.empty())) continue;
        for (const uint32_t chunk : reader_.chunks_naming(unescape_name(name))) {
          chunks.push_back(chunk);
        }
      }
    }
    for (const ReferencePath& path : references_) {
      WindowBubbles::Stretch all{UINT64_MAX, 0};
      for (const uint32_t chunk : chunks) {
        const auto bases = order_.bases_in(path.path, chunk);
        all = {std::min(all.first, bases.first), std::max(all.last, bases.last)};
      }
      if (all.first > all.last) continue;
      add({path.contig, path.start + all.first, add_lengths(path.start, all.last)}, flank);
    }
  }

  const ChunkReader& reader_;
  const ChunkOrder& order_;
  const std::vector<ReferencePath>& references_;
  std::map<std::string, std::vector<WindowBubbles::Stretch>> stretches_;
  bool is_everything_ = false;
};

}  // namespace

GraphQuery::GraphQuery(const File& file, BubbleChoice choice, Workers& workers)
    : choice_(std::move(choice)), workers_(workers), graph_(open_graph(file, workers)) {
  if (graph_.chunks && graph_.chunks->paths().empty()) {
    // An rGFA's reference is in its segments' tags, which the index does not know.
    graph_ = {load_graph(file), {}, file.name()};
  }
  if (graph_.chunks) head_ = graph_.chunks->head();
}

gfa::Anchored GraphQuery::anchor(bool needs_sequences) const {
  return about_file(graph_.name, [&] {
    if (graph_.whole) return gfa::anchor(*graph_.whole, choice_.ref_paths, needs_sequences);
    return gfa::anchor(*graph_.chunks, head_, choice_.ref_paths, needs_sequences);
  });
}

std::string GraphQuery::path_name(const std::string& name) const {
  return graph_.whole
             ? gfa::path_name_of(graph_.whole->text, graph_.whole->path_infos, name,
                                 choice_.ref_paths)
             : gfa::path_name_of(head_.text, graph_.chunks->paths(), name, choice_.ref_paths);
}

MatrixReader GraphQuery::matrix(const RegionChoice& regions,
                                const std::vector<std::string>& alleles, uint64_t flank) const {
  if (graph_.whole) return matrix_of(*graph_.whole, choice_, workers_);
  gfa::Anchored anchored = anchor(true);
  anchored.nested = choice_.nested;
  anchored.max_ref = choice_.max_ref;
  ChunkCache cache(*graph_.chunks, {.text = false, .node_tails = false}, workers_);
  ChunkWindows windows(cache, anchored);
  AskedFor wanted(*graph_.chunks, windows);
  if (regions.is_set()) wanted.add_regions(regions);
  for (const std::string& list : alleles) {
    for (const std::string_view name : split(list, ',')) wanted.add_allele(name, flank);
  }
  if (!regions.is_set() && alleles.empty()) wanted.add_everything();

  const auto run = [&](const std::function<void(Record)>& add) {
    for (const ReferencePath& path : windows.bubbles().references()) {
      if (auto stretches = wanted.on(path); !stretches.empty()) {
        windows.run(path, std::move(stretches), add);
      }
    }
  };
  MatrixReader matrix = about_file(graph_.name, [&] {
    return spool(from_records(windows.bubbles().header(), run), workers_, graph_.name);
  });
  BubbleReport report = windows.bubbles().report();
  report.unaligned_paths += windows.order().stray_paths();
  // Only all the records can show that a haplotype is missing in none.
  if (!wanted.is_everything()) report.short_haplotypes = 0;
  tell_of_bubbles(graph_.name, anchored, report);
  return matrix;
}

LoadedGraph GraphQuery::part(const RegionChoice& regions, bool whole_bubbles) const {
  gfa::Anchored anchored = anchor(false);
  const std::vector<Region> parsed = regions.parse(gfa::region_names(anchored));
  if (graph_.whole) {
    return {gfa::subgraph(*graph_.whole, anchored, parsed, whole_bubbles), graph_.name};
  }
  ChunkCache cache(*graph_.chunks, {}, workers_);
  std::vector<WindowBubbles::Cut> cuts;
  std::vector<uint64_t> bases;
  for (const gfa::RegionGroup& group : gfa::group_regions(anchored, parsed)) {
    ChunkWindows windows(cache, group.options);
    windows.cut(group.stretches, whole_bubbles, cuts);
    bases = windows.order().bases();
  }
  GraphWindow window = cache.join_all(head_);
  std::vector<PathRun> runs;
  runs.reserve(window.pieces.size());
  for (const PathPiece& piece : window.pieces) {
    runs.push_back({piece.path, piece.first_step, piece.offset});
  }
  anchored.paths = source_of(window, anchored.path_infos);
  const gfa::Document nodes{std::move(window.graph), std::move(window.text)};
  return {gfa::cut_out(nodes, anchored, runs, bases, std::move(cuts)), graph_.name};
}

}  // namespace h1fmt::io
