#include "graph/graph_files.hpp"

#include <algorithm>
#include <utility>

#include "gfa/writer.hpp"
#include "graph/chunks/chunk_cutter.hpp"
#include "matrix/conversion.hpp"
#include "streams/bgzf_sink.hpp"
#include "streams/input.hpp"
#include "streams/output.hpp"
#include "streams/text_hash.hpp"

namespace h1fmt::io {

namespace {

gfa::Slabs slabs_of(const LoadedGraph& graph) {
  return graph.slabs ? *graph.slabs : gfa::slabs_of(graph);
}

void gather(LoadedGraph& graph) {
  if (const auto slabs = std::exchange(graph.slabs, {})) gfa::gather(*slabs, graph);
}

std::string step_name(const LoadedGraph& graph, Step step) {
  std::string name;
  uint64_t first = 0;
  slabs_of(graph).play([&](const gfa::Slab& slab) {
    const uint64_t node = node_of(step) - std::exchange(first, first + slab.graph.node_count());
    if (node < slab.graph.node_count()) name = slab.graph.names[node];
  });
  return name + (is_reverse(step) ? '-' : '+');
}

/// Writes nothing, and returns nothing, if the graph is to stay whole.
std::optional<GraphSummary> write_in_chunks(Sink& out, const LoadedGraph& graph,
                                            const GraphOptions& options,
                                            std::optional<uint64_t> chunk_nodes, Workers& workers) {
  const gfa::Slabs slabs = slabs_of(graph);
  if (slabs.nodes == 0 || (chunk_nodes ? *chunk_nodes == 0 : !is_large(graph, slabs))) return {};
  NodeLengths lengths(slabs);
  const auto plan = plan_chunks(graph, slabs, lengths, options.profile, chunk_nodes);
  if (!plan) return {};
  ContainerWriter file(out, {.kind = FileKind::kPaths, .profile = options.profile, .minor = 1});
  GraphSummary summary = write_chunks(file, graph, slabs, *plan, lengths, options, workers);
  file.finish();
  return summary;
}

/// A jump needs no link, so only the other unlinked steps are worth a warning.
void warn_of_unlinked(const LoadedGraph& graph, std::vector<Edge> unlinked) {
  if (!graph.text.jumps.empty() && !unlinked.empty()) {
    std::vector<Edge> jumped;
    auto jump = graph.text.jumps.begin();
    uint64_t path = 0;
    graph.paths([&](const PathInfo&, std::span<const Step> steps) {
      for (; jump != graph.text.jumps.end() && jump->path == path; ++jump) {
        jumped.push_back(Edge{steps[jump->step - 1], steps[jump->step]}.canonical());
      }
      ++path;
    });
    std::ranges::sort(jumped);
    std::erase_if(unlinked, [&](Edge edge) { return std::ranges::binary_search(jumped, edge); });
  }
  if (unlinked.empty()) return;
  warn(graph.name + ": a path steps from " + quoted(step_name(graph, unlinked[0].from)) + " to " +
       quoted(step_name(graph, unlinked[0].to)) + " without a link" +
       (unlinked.size() > 1 ? ", one of " + std::to_string(unlinked.size()) + " such places" : "") +
       "; the steps are kept, and no link is added");
}

class HashingSink : public Sink {
 public:
  HashingSink(Sink& out, TextHash& hash) : out_(out), hash_(hash) {}
  void write(std::string_view bytes) override {
    hash_.add(bytes);
    out_.write(bytes);
  }

 private:
  Sink& out_;
  TextHash& hash_;
};

LoadedGraph load_stored(const Container& file) {
  auto reader = std::make_shared<GraphReader>(file);
  const PathSource paths = [reader](const PathVisitor& visit) { reader->path_source()(visit); };
  return {{reader->graph_with_sequences(), reader->text(), reader->paths(), paths},
          file.source().name(),
          reader};
}

}  // namespace

LoadedGraph load_graph(const File& file) {
  LoadedGraph graph = stream_graph(file);
  gather(graph);
  return graph;
}

LoadedGraph stream_graph(const File& file) {
  if (file.container()) return load_stored(*file.container());
  Input& input = file.input();
  if (input.format() != InputFormat::kGfa) return load_stored(input.into_container());
  Progress progress(input.name(), input.stored_size());
  const auto read = [&](char* buffer, size_t capacity) {
    progress.update(input.stored_done());
    return input.read(buffer, capacity);
  };
  gfa::Streamed streamed = gfa::stream(read, input.name());
  return {std::move(streamed.document), input.name(), nullptr, std::move(streamed.slabs)};
}

OpenGraph open_graph(const File& file, Workers& workers) {
  if (file.container() && ChunkReader::is_in(*file.container())) {
    return {{}, ChunkReader(*file.container()), file.name()};
  }
  LoadedGraph graph = stream_graph(file);
  if (graph.slabs && !graph.path_infos.empty()) {
    Scratch scratch;
    if (write_in_chunks(scratch, graph, {}, {}, workers)) {
      const Container stored(scratch.into_source(file.name()), current_context().limits);
      return {{}, ChunkReader(stored), file.name()};
    }
  }
  gather(graph);
  return {std::move(graph), {}, file.name()};
}

void select_paths(LoadedGraph& graph, const std::vector<bool>& kept) {
  graph.text.keep_paths(kept);
  std::erase_if(graph.path_infos,
                [&](const PathInfo& info) { return !kept[&info - graph.path_infos.data()]; });
  graph.paths = [kept, reader = graph.reader,
                 all = std::move(graph.paths)](const PathVisitor& visit) {
    uint32_t path = 0;
    if (!reader) {
      return all([&](const PathInfo& info, std::span<const Step> steps) {
        if (kept[path++]) visit(info, steps);
      });
    }
    for (; path < kept.size(); ++path) {
      if (kept[path]) visit(reader->paths()[path], reader->steps(path));
    }
  };
}

GraphSummary write_h2p(Sink& out, LoadedGraph& graph, const GraphOptions& options,
                       std::optional<uint64_t> chunk_nodes, Workers& workers) {
  if (auto summary = write_in_chunks(out, graph, options, chunk_nodes, workers)) return *summary;
  gather(graph);
  ContainerWriter file(out, {FileKind::kPaths, options.profile});
  GraphSummary summary = write_graph(file, graph.graph, graph.text, graph.paths, options);
  file.finish();
  return summary;
}

GraphSummary save_h2p(LoadedGraph& graph, const Conversion& conversion, const GraphOptions& options,
                      Workers& workers) {
  GraphSummary summary;
  save_h2p(conversion, [&](Sink& out) {
    summary = write_h2p(out, graph, options, conversion.chunk_nodes, workers);
    if (!graph.reader) warn_of_unlinked(graph, summary.unlinked);
  });
  return summary;
}

void save_h2p(const Conversion& conversion, const std::function<void(Sink&)>& write) {
  conversion.save(write, [](const std::string& path) {
    GraphReader written(open_container(path));
    written.validate();
    gfa::check_text(written);
  });
}

void save_text(const Conversion& conversion, Workers& workers,
               const std::function<void(Sink&)>& write) {
  TextHash printed;
  const auto print = [&](Sink& out) {
    std::optional<BgzfSink> compressed;
    Sink& text = conversion.target == Format::kGfaGz ? compressed.emplace(out, workers) : out;
    HashingSink hashing(text, printed);
    write(conversion.verify ? hashing : text);
    if (compressed) compressed->finish();
  };
  conversion.save(print, [&](const std::string& path) {
    Input input(path);
    const auto read = [&](char* buffer, size_t size) { return input.read(buffer, size); };
    if (gfa::stream(read, "--verify").document.text.hash != printed.value()) {
      invalid("--verify: the text does not come back");
    }
  });
}

void save_gfa(const LoadedGraph& graph, const Conversion& conversion, Workers& workers) {
  save_text(conversion, workers,
            [&](Sink& out) { gfa::write_gfa(out, graph.graph, graph.text, graph.paths); });
}

}  // namespace h1fmt::io
