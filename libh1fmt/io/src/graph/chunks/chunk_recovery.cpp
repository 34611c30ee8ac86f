#include "graph/chunks/chunk_recovery.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "gfa/packing.hpp"
#include "graph/graph_files.hpp"
#include "h1fmt/bubbles.hpp"

namespace h1fmt::io {
namespace {

struct SavedPiece {
  uint32_t path, chunk;  ///< The chunk is counted among the saved ones.
  uint64_t first_step, steps, offset, bases;
  bool ends_path;
  gfa::Shelf::Place place;
};

class Rescue {
 public:
  Rescue(const Salvage& salvage, const Limits& limits)
      : found_(salvage_chunks(
            salvage, [this](GraphChunk chunk) { keep(std::move(chunk)); }, limits)) {
    steps_.close();
    if (chunks_.empty()) invalid("no chunk of the graph is whole");
  }

  Recovery save(Sink& out, Profile profile) {
    const bool has_all = chunks_.size() == found_.chunks;
    const std::string saved = fmt::format("chunks: {} of {}", chunks_.size(), found_.chunks);
    if (!has_all) {
      report_.losses.push_back(fmt::format("the segments and links of {} of the {} chunks",
                                           found_.chunks - chunks_.size(), found_.chunks));
    }
    if (!found_.paths && !pieces_.empty()) {
      report_.losses.emplace_back("the paths' names: they are now path1, path2 and so on");
    }
    if (!found_.head) report_.losses.emplace_back("headers, jumps and the tags of paths");
    const uint64_t chunk_nodes = std::ranges::max(chunks_, {}, &GraphChunk::own_nodes).own_nodes;
    join();
    const std::vector<uint64_t> parts = name_parts();
    if (found_.head && found_.paths) split_path_lines(parts);
    if (!has_all || (!found_.paths && !pieces_.empty())) graph_.text.hash.reset();
    graph_.text.complete(graph_.graph, graph_.path_infos);
    graph_.paths = [this](const PathVisitor& visit) { play(visit); };
    Workers workers;
    write_h2p(out, graph_, {profile, found_.markov.value_or(MarkovOptions())}, chunk_nodes,
              workers);
    report_.saved = fmt::format("{}, with segments: {}, and paths: {}", saved,
                                graph_.graph.node_count(), graph_.path_infos.size());
    return std::move(report_);
  }

 private:
  void keep(GraphChunk chunk) {
    for (const PathPiece& piece : std::exchange(chunk.pieces, {})) {
      uint64_t bases = 0;
      for (const Step step : piece.steps) {
        bases = add_lengths(bases, chunk.graph.lengths[node_of(step)]);
      }
      pieces_.push_back({piece.path, static_cast<uint32_t>(chunks_.size()), piece.first_step,
                         piece.steps.size(), piece.offset, bases, piece.after == kNoChunk,
                         steps_.put(gfa::Packer().steps(piece.steps).bytes)});
    }
    chunks_.push_back(std::move(chunk));
  }

  void join() {
    std::vector<const GraphChunk*> all;
    all.reserve(chunks_.size());
    for (const GraphChunk& chunk : chunks_) all.push_back(&chunk);
    GraphWindow whole = join_chunks(all, found_.head ? &*found_.head : nullptr);
    for (GraphChunk& chunk : std::exchange(chunks_, {})) {
      std::vector<uint32_t>& nodes = nodes_.emplace_back(std::move(chunk.numbers));
      for (uint32_t& node : nodes) {
        node = std::ranges::lower_bound(whole.numbers, node) - whole.numbers.begin();
      }
    }
    graph_.graph = std::move(whole.graph);
    graph_.text = std::move(whole.text);
  }

  /// Makes a path of each run of pieces without a gap. Returns how many each old path gave.
  std::vector<uint64_t> name_parts() {
    std::ranges::sort(pieces_, {}, [](auto& one) { return std::pair(one.path, one.first_step); });
    const size_t paths = found_.paths      ? found_.paths->size()
                         : pieces_.empty() ? 0
                                           : pieces_.back().path + size_t{1};
    std::vector<uint64_t> counts(paths);
    auto piece = pieces_.begin();
    for (uint32_t path = 0; path < paths; ++path) {
      const PathInfo old =
          found_.paths ? (*found_.paths)[path] : PathInfo{.name = fmt::format("path{}", path + 1)};
      bool is_whole = found_.paths && old.steps == 0;
      if (is_whole) add_part(old, {path, 0, true});
      while (piece != pieces_.end() && piece->path == path) {
        const SavedPiece& first = *piece;
        PathInfo part = old;
        uint64_t end = first.offset;
        for (part.steps = 0; piece != pieces_.end() && piece->path == path &&
                             piece->first_step == first.first_step + part.steps;
             ++piece) {
          part.steps += piece->steps;
          end = add_lengths(end, piece->bases);
        }
        is_whole = first.first_step == 0 && piece[-1].ends_path;
        if (!is_whole) name_by_range(part, first, end);
        add_part(std::move(part), {path, first.first_step, is_whole});
      }
      counts[path] = origins_.end() - std::ranges::lower_bound(origins_, path, {}, &Origin::path);
      if (is_whole || (!found_.paths && counts[path] == 0)) continue;
      report_.losses.push_back((counts[path] > 0 ? "part of path " : "path ") + old.label());
    }
    return counts;
  }

  /// As a region of the graph names it.
  static void name_by_range(PathInfo& part, const SavedPiece& first, uint64_t end) {
    const PathName name(part);
    const bool known = end != kUnknownLength && (!part.is_walk || part.start != "*");
    if (part.is_walk) {
      part.start = known ? std::to_string(name.start + first.offset) : "*";
      part.end = known ? std::to_string(name.start + end) : "*";
    } else if (known) {
      part.name = fmt::format("{}:{}-{}", name.stem, name.start + first.offset, name.start + end);
    } else {
      part.name += fmt::format(":step{}", first.first_step + 1);
    }
  }

  /// Gives each part a line where its path had one. Overlaps that are listed step by step, and
  /// tags, would be wrong for a part.
  void split_path_lines(const std::vector<uint64_t>& counts) {
    GraphText& text = graph_.text;
    const StringList tails = std::exchange(text.path_tails, {});
    const std::vector<GraphText::Jump> jumps = std::exchange(text.jumps, {});
    for (size_t part = 0; part < origins_.size(); ++part) {
      const auto [path, first, is_whole] = origins_[part];
      const PathInfo& info = graph_.path_infos[part];
      text.path_tails.add(is_whole ? tails[path] : info.is_walk ? "" : "\t*");
      for (auto jump = std::ranges::upper_bound(jumps, GraphText::Jump{path, first});
           jump != jumps.end() && *jump < GraphText::Jump{path, first + info.steps}; ++jump) {
        text.jumps.push_back({part, jump->step - first});
      }
    }
    auto count = counts.begin();
    for (LineRun& run : text.runs) {
      if (run.kind != LineRun::kPath) continue;
      for (uint64_t left = std::exchange(run.count, 0); left > 0; --left) run.count += *count++;
    }
    const bool all_whole = std::ranges::all_of(origins_, &Origin::is_whole);
    if (!all_whole || origins_.size() != tails.size()) text.hash.reset();
  }

  void play(const PathVisitor& visit) const {
    auto piece = pieces_.begin();
    std::vector<Step> steps;
    for (const PathInfo& info : graph_.path_infos) {
      steps.resize(info.steps);
      for (size_t done = 0; done < steps.size(); done += piece++->steps) {
        const std::span<Step> some = std::span(steps).subspan(done, piece->steps);
        gfa::Unpacker(steps_.get(piece->place)).steps(some);
        for (Step& step : some) {
          step = make_step(nodes_[piece->chunk][node_of(step)], is_reverse(step));
        }
      }
      visit(info, steps);
    }
  }

  /// Where a saved path was in an old one.
  struct Origin {
    uint32_t path;
    uint64_t first_step;
    bool is_whole;
  };
  void add_part(PathInfo info, Origin origin) {
    graph_.path_infos.push_back(std::move(info));
    origins_.push_back(origin);
  }

  std::vector<GraphChunk> chunks_;  ///< Without their pieces.
  std::vector<SavedPiece> pieces_;
  gfa::Shelf steps_;
  /// Filling it fills the three above, which must exist by then.
  ChunkSalvage found_;
  /// By saved chunk: its nodes' numbers in `graph_`.
  std::vector<std::vector<uint32_t>> nodes_;
  std::vector<Origin> origins_;
  LoadedGraph graph_;
  Recovery report_;
};

}  // namespace

Recovery save_chunks(const Salvage& salvage, Sink& out, const Limits& limits) {
  return Rescue(salvage, limits).save(out, salvage.header.value_or(FileHeader()).profile);
}

}  // namespace h1fmt::io
