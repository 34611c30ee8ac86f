#include "graph/graph_path.hpp"

#include <fmt/format.h>

#include "gfa/joins.hpp"
#include "graph/graph_query.hpp"
#include "streams/output.hpp"

namespace h1fmt::io {

namespace {

constexpr size_t kFastaWidth = 60;

/// START and END count bases along the path from 1, and are dots from an unknown length on.
void print_steps(const Graph& graph, const std::string& label, std::span<const Step> steps,
                 const std::vector<int64_t>& gaps, Sink& out) {
  uint64_t end = 0;
  bool known = true;
  std::string line;
  for (size_t i = 0; i < steps.size(); ++i) {
    const uint32_t node = node_of(steps[i]);
    known = known && graph.lengths[node] != kUnknownLength && gaps[i] != gfa::kUnknownGap;
    const uint64_t start = gaps[i] < 0 && end < static_cast<uint64_t>(-gaps[i]) ? 0 : end + gaps[i];
    end = start + graph.lengths[node];
    line.assign(label)
        .append("\t")
        .append(graph.names[node])
        .append(is_reverse(steps[i]) ? "\t-\t" : "\t+\t");
    if (known) {
      line.append(fmt::format_int(start + 1).c_str())
          .append("\t")
          .append(fmt::format_int(end).c_str());
    } else {
      line += ".\t.";
    }
    out.write(line += '\n');
  }
}

void check_spelling(const Graph& graph, const std::string& what, std::span<const Step> steps,
                    const std::vector<int64_t>& gaps) {
  for (size_t i = 0; i < steps.size(); ++i) {
    const uint32_t node = node_of(steps[i]);
    const auto refuse = [&](const char* cause) {
      invalid(what + " cannot be spelled: segment " + quoted(graph.names[node]) + cause);
    };
    if (graph.sequence(node).size() != graph.lengths[node]) refuse(" has no sequence");
    if (gaps[i] == gfa::kUnknownGap) refuse(" follows a jump of unknown length");
    if (gaps[i] < -static_cast<int64_t>(graph.lengths[node]))
      refuse(" is shorter than its overlap");
  }
}

void print_fasta(const Graph& graph, const std::string& label, std::span<const Step> steps,
                 const std::vector<int64_t>& gaps, Sink& out) {
  out.write('>' + label + '\n');
  std::string bases;
  for (size_t i = 0; i < steps.size(); ++i) {
    if (gaps[i] > 0) bases.append(gaps[i], 'N');
    append_bases(bases, graph, steps[i], gaps[i] < 0 ? -gaps[i] : 0);
    size_t done = 0;
    for (; done + kFastaWidth <= bases.size(); done += kFastaWidth) {
      out.write(std::string_view(bases).substr(done, kFastaWidth));
      out.write("\n");
    }
    bases.erase(0, done);
  }
  if (!bases.empty()) out.write(bases + '\n');
}

/// The file itself, or else what is asked for of it as a temporary .h2p. With regions, `name`
/// becomes what the paths' labels have for it, which takes all the paths to tell.
Container stored_graph(const File& file, const PathRequest& request, std::string* name = nullptr) {
  if (!request.reference.empty())
    misuse("--reference is for a matrix; this graph has its own bases");
  const bool has_regions = request.regions.is_set();
  if (file.container() && !has_regions) return *file.container();
  LoadedGraph graph;
  if (has_regions) {
    Workers workers(1);
    const GraphQuery query(file, request.bubbles, workers);
    if (name != nullptr) *name = query.path_name(*name);
    graph = query.part(request.regions, false);
  } else {
    graph = load_graph(file);
  }
  Scratch scratch;
  ContainerWriter writer(scratch, {FileKind::kPaths});
  write_graph(writer, graph.graph, graph.text, graph.paths);
  writer.finish();
  return Container(scratch.into_source((has_regions ? "that region of " : "") + graph.name));
}

}  // namespace

void print_graph_paths(const File& source, const std::string& name, const PathRequest& request,
                       bool fasta, Sink& out) {
  std::string label = name;
  GraphReader reader(stored_graph(source, request, &label));
  const std::string file = reader.container().source().name();
  const GraphText text = reader.text_without_node_tails();
  if (!request.regions.is_set()) {
    label = gfa::path_name_of(text, reader.paths(), name, request.bubbles.ref_paths);
  }
  const std::vector<uint32_t> paths = reader.find_paths(label);
  if (reader.paths().empty()) invalid(file + " has no paths");
  if (paths.empty()) {
    invalid(file + " has no path " + quoted(name) + "; 'h1 path --list' names its paths, such as " +
            quoted(reader.paths()[0].label()));
  }
  const Graph& graph = fasta ? reader.graph_with_sequences() : reader.graph();
  const gfa::Joins joins(graph, reader.edge_map(), text);
  if (fasta) {
    for (const uint32_t path : paths) {
      const auto steps = reader.steps(path);
      check_spelling(graph, file + ": path " + quoted(reader.paths()[path].label()), steps,
                     joins.gaps(path, steps));
    }
  } else {
    out.write("#PATH\tSEGMENT\tSTRAND\tSTART\tEND\n");
  }
  for (const uint32_t path : paths) {
    const auto steps = reader.steps(path);
    (fasta ? print_fasta : print_steps)(graph, reader.paths()[path].label(), steps,
                                        joins.gaps(path, steps), out);
  }
}

void list_graph_paths(const File& file, const std::string& through, const PathRequest& request,
                      Sink& out) {
  GraphReader reader(stored_graph(file, request));
  Row chosen = Row::full(reader.paths().size());
  if (!through.empty()) {
    const auto node = reader.graph().find_node(through);
    if (!node) invalid(reader.container().source().name() + " has no segment " + quoted(through));
    chosen = reader.paths_on_node(*node);
  }
  out.write("#PATH\tSTEPS\n");
  chosen.for_each([&](uint32_t path) {
    out.write(reader.paths()[path].label() + '\t' + std::to_string(reader.paths()[path].steps) +
              '\n');
  });
}

}  // namespace h1fmt::io
