// Loading, cutting down and saving graphs.
#include <algorithm>
#include <cmath>
#include <utility>

#include "gfa/merge.hpp"
#include "gfa/writer.hpp"
#include "h1/graph_commands.hpp"
#include "io/bgzf_sink.hpp"
#include "io/output.hpp"
#include "io/report.hpp"

namespace h1 {

using namespace h1fmt;

namespace {

bool is_header(std::string_view line) { return line == "H" || line.starts_with("H\t"); }

std::string step_name(const Graph& graph, Step step) {
  return std::string(graph.names[node_of(step)]) + (is_reverse(step) ? '-' : '+');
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
  warn(graph.name + ": a path steps from " + quoted(step_name(graph.graph, unlinked[0].from)) +
       " to " + quoted(step_name(graph.graph, unlinked[0].to)) + " without a link" +
       (unlinked.size() > 1 ? ", one of " + std::to_string(unlinked.size()) + " such places" : "") +
       "; the steps are kept, and no link is added");
}

class Tee : public Sink {
 public:
  Tee(Sink& first, Sink* second) : first_(first), second_(second) {}
  void write(std::string_view bytes) override {
    first_.write(bytes);
    if (second_ != nullptr) second_->write(bytes);
  }

 private:
  Sink& first_;
  Sink* second_;
};

}  // namespace

void MarkovFlags::declare(std::vector<Option>& options) {
  options.push_back(
      {"--alpha", "X", "Smoothing of the Markov-Huffman path coder (default: 1)", &alpha});
  options.push_back(
      {"--no-force-stop", "", "Give STOP a code only where a path ends", &no_force_stop});
  options.push_back(
      {"--escape", "", "Give every context an escape, for paths merged in later", &escape});
}

MarkovOptions MarkovFlags::resolve() const {
  const double millionths = std::round((alpha == kUnset ? 1 : alpha) * MarkovOptions::kAlphaOne);
  if (!(millionths >= 0 && millionths <= MarkovOptions::kMaxAlpha)) {
    misuse("--alpha must lie between 0 and 1000");
  }
  return {static_cast<uint64_t>(millionths), !no_force_stop, escape};
}

GraphOptions MarkovFlags::for_profile(Profile profile) const {
  if (given() && profile != Profile::kDirect) {
    misuse("--alpha, --no-force-stop and --escape need --profile direct");
  }
  return {.profile = profile, .markov = resolve()};
}

LoadedGraph load_graph(const Container& file) {
  auto reader = std::make_shared<GraphReader>(file);
  const PathSource paths = [reader](const PathVisitor& visit) { reader->path_source()(visit); };
  return {{reader->graph_with_sequences(), reader->text(), reader->paths(), paths},
          file.source().name(),
          reader};
}

LoadedGraph load_graph(Input& input) {
  if (input.format() != InputFormat::kGfa) return load_graph(input.into_container());
  Progress progress(input.name(), input.stored_size());
  const auto read = [&](char* buffer, size_t capacity) {
    progress.update(input.stored_done());
    return input.read(buffer, capacity);
  };
  return {gfa::parse(read, input.name()), input.name(), nullptr};
}

void select_paths(LoadedGraph& graph, const std::vector<std::string>& names, bool exclude) {
  std::vector<bool> kept(graph.path_infos.size(), exclude);
  for (const std::string& name : names) {
    bool found = false;
    for (size_t path = 0; path < kept.size(); ++path) {
      if (!graph.path_infos[path].matches(name)) continue;
      kept[path] = !exclude;
      found = true;
    }
    if (!found) misuse(graph.name + " has no sample or path " + quoted(name));
  }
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

GraphSummary save_h2p(const LoadedGraph& graph, const std::string& path,
                      const GraphOptions& options, bool verify) {
  refuse_binary_to_terminal(path);
  Output output(path);
  std::optional<Scratch> copy;
  Tee both(output, verify ? &copy.emplace() : nullptr);
  ContainerWriter file(both, {FileKind::kPaths, options.profile});
  GraphSummary summary = write_graph(file, graph.graph, graph.text, graph.paths, options);
  file.finish();
  if (copy) {
    GraphReader written(Container(copy->into_source(output.name()), configured_limits()));
    written.validate();
    gfa::check_text(written);
  }
  if (!graph.reader) warn_of_unlinked(graph, summary.unlinked);
  output.commit();
  return summary;
}

void save_gfa(const LoadedGraph& graph, const std::string& path, bool compress, Workers& workers) {
  if (compress) refuse_binary_to_terminal(path);
  Output output(path);
  std::optional<BgzfSink> compressed;
  Sink& sink = compress ? static_cast<Sink&>(compressed.emplace(output, workers)) : output;
  try {
    gfa::write_gfa(sink, graph.graph, graph.text, graph.paths);
  } catch (Error& error) {
    if (!error.rule().empty()) error.name_file(graph.name);
    throw;
  }
  if (compressed) compressed->finish();
  output.commit();
}

void keep_header(LoadedGraph& graph) {
  GraphText header;
  for (size_t i = 0; i < graph.text.other_lines.size(); ++i) {
    if (is_header(graph.text.other_lines[i])) header.other_lines.add(graph.text.other_lines[i]);
  }
  header.add_lines(LineRun::kOther, false, header.other_lines.size());
  graph.text = std::move(header);
  graph.paths = nullptr;
}

void drop_header(LoadedGraph& graph) {
  GraphText& text = graph.text;
  const StringList lines = std::exchange(text.other_lines, {});
  size_t next = 0;
  for (LineRun& run : text.runs) {
    if (run.kind != LineRun::kOther) continue;
    for (const size_t end = next + run.count; next < end; ++next) {
      if (is_header(lines[next])) {
        --run.count;
      } else {
        text.other_lines.add(lines[next]);
      }
    }
  }
  text.byte_order_mark = false;
  text.hash.reset();
}

void merge_graphs(Input& first, const std::vector<std::string>& others, const std::string& output,
                  std::optional<Profile> profile, Workers& workers) {
  const auto load = [](Input& input) {
    LoadedGraph graph = load_graph(input);
    if (graph.reader && !graph.reader->stores_paths()) {
      misuse(input.name() + " has no paths of its own to merge: convert it to .h1m or GFA first");
    }
    return graph;
  };
  LoadedGraph merged = load(first);
  for (const std::string& path : others) {
    Input input(path, workers);
    gfa::merge_into(merged, load(input), input.name());
  }
  GraphOptions options;
  if (merged.reader) {
    options.profile = merged.reader->container().header().profile;
    options.codebooks = merged.reader->codebooks();
    options.markov = merged.reader->markov_options().value_or(MarkovOptions());
  }
  options.profile = profile.value_or(options.profile);
  const GraphSummary summary = save_h2p(merged, output, options);
  if (options.codebooks && options.profile == Profile::kDirect && !summary.kept_codebooks) {
    note("the added paths have transitions that the codebooks of " + merged.name +
         " lack, so new ones were fitted; those made with --escape are always kept");
  }
}

}  // namespace h1
