// An .h2p file: its reader, queries, GFA text, recovery, and the matrix that it may hold.
#include "gfa/dual_text.hpp"
#include "gfa/writer.hpp"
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
  ContainerWriter out(sink, {FileKind::kPaths});
  if (!accepts([&] { recover_graph(salvage_sections(source, kLimits), out, kLimits); })) return;
  out.finish();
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
