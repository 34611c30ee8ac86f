#include "graph/chunks/chunk_recoding.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "h1fmt/io/context.hpp"

namespace h1fmt::io {
namespace {

HeadText kept_head(const ChunkReader& reader, const std::vector<bool>& kept) {
  HeadText head = reader.head();
  const std::vector<uint64_t> places = std::exchange(head.places, {});
  size_t line = 0, path = 0;
  head.text.for_each_line([&](LineRun::Kind kind, bool) {
    if (kind != LineRun::kPath || kept[path++]) head.places.push_back(places[line]);
    ++line;
  });
  head.text.keep_paths(kept);
  return head;
}

/// Where a path leaves a piece or enters one, by the path and the number of the later step.
struct Passing {
  std::pair<uint32_t, uint64_t> place;
  bool enters;
  Step step;
};

/// Finds the borders that the kept paths still cross, of those that were unlinked.
class Borders {
 public:
  explicit Borders(const std::vector<Edge>& unlinked) {
    for (const Edge edge : unlinked)
      nodes_.insert(nodes_.end(), {node_of(edge.from), node_of(edge.to)});
    std::ranges::sort(nodes_);
  }

  std::vector<Passing> passings(const GraphChunk& chunk) const {
    std::vector<Passing> found;
    for (const PathPiece& piece : chunk.pieces) {
      for (const bool enters : {true, false}) {
        const Step step = enters ? piece.steps.front() : piece.steps.back();
        const uint32_t node = chunk.numbers[node_of(step)];
        if (!std::ranges::binary_search(nodes_, node)) continue;
        found.push_back({{piece.path, piece.first_step + (enters ? 0 : piece.steps.size())},
                         enters,
                         make_step(node, is_reverse(step))});
      }
    }
    return found;
  }
  void add(const Passing& passing) {
    const auto [other, is_first] = halves_.try_emplace(passing.place, passing.step);
    if (is_first) return;
    edges.push_back(passing.enters ? Edge{other->second, passing.step}
                                   : Edge{passing.step, other->second});
    halves_.erase(other);
  }

  std::vector<Edge> edges;

 private:
  std::vector<uint32_t> nodes_;
  std::map<std::pair<uint32_t, uint64_t>, Step> halves_;
};

}  // namespace

void recode_chunks(Sink& out, const ChunkReader& reader, const gfa::Omissions& omissions,
                   const GraphOptions& options, Workers& workers) {
  const std::vector<bool> kept =
      omissions.kept_paths.value_or(std::vector<bool>(reader.paths().size(), true));
  std::vector<PathInfo> paths;
  std::vector<uint32_t> new_numbers;
  for (uint32_t path = 0; path < kept.size(); ++path) {
    new_numbers.push_back(paths.size());
    if (kept[path]) paths.push_back(reader.paths()[path]);
  }
  HeadText head = kept_head(reader, kept);
  if (omissions.sequences && reader.bases() > 0) head.text.hash.reset();

  ContainerWriter file(out, {.kind = FileKind::kPaths, .profile = options.profile, .minor = 1});
  ChunkWriter writer(file, reader.chunk_count(), &paths, head, options);
  reader.for_each_stage([&](uint32_t path, Stage stage) {
    if (kept[path]) writer.add_stage(new_numbers[path], stage);
  });
  Borders borders(reader.unlinked_borders());
  Progress progress("coding chunks", reader.chunk_count());
  uint32_t done = 0;
  using Recoded = std::pair<std::shared_ptr<const ChunkWriter::Packed>, std::vector<Passing>>;
  OrderedJobs<Recoded> jobs(workers, [&](const Recoded& recoded) {
    writer.add(*recoded.first);
    for (const Passing& passing : recoded.second) borders.add(passing);
    progress.update(++done);
  });
  for (uint32_t number = 0; number < reader.chunk_count(); ++number) {
    jobs.submit([&, number] {
      GraphChunk chunk = reader.chunk(number);
      std::erase_if(chunk.pieces, [&](const PathPiece& piece) { return !kept[piece.path]; });
      for (PathPiece& piece : chunk.pieces) piece.path = new_numbers[piece.path];
      if (omissions.sequences) drop_sequences(chunk.graph, chunk.text);
      std::vector<Passing> passings = borders.passings(chunk);
      return Recoded(writer.pack(std::move(chunk)), std::move(passings));
    });
  }
  jobs.finish();
  writer.finish(std::move(borders.edges));
  file.finish();
}

}  // namespace h1fmt::io
