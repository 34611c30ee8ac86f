// An .h2p file: its reader, whole or by chunk, queries, GFA text, recovery, and its matrix.
#include "gfa/dual_text.hpp"
#include "gfa/writer.hpp"
#include "graph/chunks/chunk_recoding.hpp"
#include "graph/chunks/chunk_recovery.hpp"
#include "harness.hpp"

using namespace fuzz;

const unsigned fuzz::kRawMutationOdds = 16;

namespace {

/// A query reads sections that nothing has checked against the others.
void ask_unchecked(const Container& file, Choices& choices) {
  GraphReader reader(file);
  if (const size_t paths = reader.paths().size(); paths > 0) reader.steps(choices.below(paths));
  if (const uint32_t nodes = reader.graph().node_count(); nodes > 0) {
    reader.paths_on_node(choices.below(nodes));
  }
  reader.text_without_node_tails();
}

/// A window, an export and a copy all read chunks that nothing has checked against the others.
void ask_chunks(const Container& file, Choices& choices) {
  const ChunkReader reader(file);
  accepts([&] {
    if (!reader.paths().empty()) reader.route(choices.below(reader.paths().size()));
    std::vector<GraphChunk> chunks;
    for (uint32_t number = 0; number < reader.chunk_count(); ++number) {
      if (choices.flag()) continue;
      chunks.push_back(reader.chunk(number, {choices.flag(), choices.flag(), choices.flag()}));
    }
    std::vector<const GraphChunk*> window;
    window.reserve(chunks.size());
    for (const GraphChunk& chunk : chunks) window.push_back(&chunk);
    join_chunks(window);
  });
  io::Workers workers;
  StringSink text, copy;
  accepts([&] { gfa::write_gfa(text, reader, workers); });
  io::recode_chunks(copy, reader, {}, choices.graph_options(), workers);
  reader.validate();
  require(accepts([&] { ChunkReader(Container(open_memory(copy.bytes))).validate(); }),
          "the copy of a sound file is sound");
}

void read_dual(const Container& file, Choices& choices) {
  DualGraph::options_of(file, choices.flag());
  const DualGraph dual(file);
  StringSink text;
  gfa::DualWriter writer(choices.flag());
  writer.add(dual);
  writer.finish(dual, text);
  validate_dual(file);
}

void check_recovery(const std::shared_ptr<Source>& source, const std::optional<Paths>& paths) {
  StringSink sink;
  const auto recover = [&] {
    const Salvage salvage = salvage_sections(source, kLimits);
    if (has_chunks(salvage)) return void(io::save_chunks(salvage, sink, kLimits));
    ContainerWriter out(sink, {FileKind::kPaths});
    recover_graph(salvage, out, kLimits);
    out.finish();
  };
  if (!accepts(recover)) return;
  GraphReader saved{Container(open_memory(sink.bytes))};
  saved.validate();
  if (paths) require(collect(saved.path_source()) == *paths, "recovery keeps a sound file's paths");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const auto source = open_memory(std::string(as_text(data, size)));
  Choices choices(as_text(data, size));
  std::optional<GraphReader> reader;
  std::optional<Paths> paths;
  if (accepts([&] { reader.emplace(Container(source, kLimits)); })) {
    const Container& file = reader->container();
    if (file.header().kind != FileKind::kPaths) return 0;
    accepts([&] { ask_unchecked(file, choices); });
    accepts([&] { ChunkReader::is_in(file) ? ask_chunks(file, choices) : void(); });
    accepts([&] { DualGraph::is_in(file) ? read_dual(file, choices) : void(); });
    if (accepts([&] { reader->validate(); })) {
      paths = collect(reader->path_source());
      check_path_queries(*reader, choices);
      accepts([&] { gfa::check_text(*reader); });
    }
  }
  check_recovery(source, paths);
  return 0;
}
