#include "harness.hpp"

#include <htslib/hts_log.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>

#include "gfa/dual_text.hpp"
#include "gfa/parser.hpp"
#include "gfa/writer.hpp"
#include "h1fmt/graph_stats.hpp"
#include "vcf/vcf_line.hpp"

namespace fuzz {
namespace {

/// Bases that agree with each contig's REFs, as far as those agree with one another.
std::map<std::string, Reference> references_for(const Cohort& cohort) {
  constexpr uint64_t kLongest = 4096;
  std::map<std::string, Reference> references;
  for (size_t site = 0; site < cohort.sites.size(); ++site) {
    const auto& [name, covered, ploidies] = cohort.contigs[cohort.sites[site].contig];
    const uint64_t position = cohort.sites[site].position;
    if (covered.end - covered.begin > kLongest || position == 0) continue;
    Reference& reference = references[name];
    reference.start = covered.begin;
    reference.bases.resize(covered.end - covered.begin, 'C');
    const uint64_t offset = position - 1 - covered.begin;
    cohort.refs[site].copy(&reference.bases[offset], reference.bases.size() - offset);
  }
  return references;
}

}  // namespace

std::string file_of(std::string_view bytes) {
  static const int kFile = ::memfd_create("input", 0);
  hts_set_log_level(HTS_LOG_OFF);
  require(::ftruncate(kFile, 0) == 0 &&
              ::pwrite(kFile, bytes.data(), bytes.size(), 0) == std::ssize(bytes),
          "the input can be held in memory");
  return "/proc/self/fd/" + std::to_string(kFile);
}

Paths collect(const PathSource& source) {
  Paths paths;
  if (source) source([&](auto&, auto steps) { paths.emplace_back(steps.begin(), steps.end()); });
  return paths;
}

GraphReader store_graph(const Graph& graph, const GraphText& text, const PathSource& paths,
                        const GraphOptions& options) {
  StringSink sink;
  ContainerWriter file(sink, {FileKind::kPaths, options.profile});
  write_graph(file, graph, text, paths, options);
  file.finish();
  GraphReader reader{Container(open_memory(sink.bytes))};
  reader.validate();
  const Graph& back = reader.graph_with_sequences();
  require(back.names == graph.names && back.lengths == graph.lengths &&
              back.sequences.text == graph.sequences.text,
          "a graph's nodes come back");
  require(collect(reader.path_source()) == collect(paths), "a graph's paths come back");
  return reader;
}

void check_path_queries(GraphReader& reader, Choices& choices) {
  const Paths paths = collect(reader.path_source());
  const auto paths_with = [&](auto holds) {
    std::vector<uint32_t> found;
    for (uint32_t path = 0; path < paths.size(); ++path) {
      if (holds(paths[path])) found.push_back(path);
    }
    return found;
  };
  if (!paths.empty()) {
    const uint32_t path = choices.below(paths.size());
    require(std::ranges::equal(reader.steps(path), paths[path]), "a path reads alike on its own");
    reader.find_paths(reader.paths()[path].label());
  }
  if (const uint32_t nodes = reader.graph().node_count(); nodes > 0) {
    const uint32_t node = choices.below(nodes);
    const auto visits = [&](auto& steps) { return std::ranges::count(steps, node, node_of) > 0; };
    require(reader.paths_on_node(node).to_list() == paths_with(visits), "the paths on a node");
    reader.edge_map().neighbours(make_step(node));
  }
  if (const std::vector<Edge>& edges = reader.edge_map().edges(); !edges.empty()) {
    const Edge edge = edges[choices.below(edges.size())];
    const auto is_edge = [&](Step from, Step to) { return Edge{from, to}.canonical() == edge; };
    const auto crosses = [&](auto& steps) {
      return std::ranges::adjacent_find(steps, is_edge) != steps.end();
    };
    require(reader.paths_on_edge(edge).to_list() == paths_with(crosses), "the paths on an edge");
  }
  markov_stats(reader.graph(), reader.path_source(),
               reader.markov_options().value_or(MarkovOptions()), reader.codebooks().get(), 1);
}

std::vector<Record> all_records(const MatrixReader& reader) {
  std::vector<Record> records;
  for (size_t block = 0; block < reader.index().size(); ++block) {
    for (Record& record : reader.block(block).records()) records.push_back(std::move(record));
  }
  return records;
}

std::string lines_of(const std::vector<Record>& records, size_t samples) {
  std::string text;
  for (const Record& record : records) h1fmt::io::append_vcf_line(text, record, samples);
  return text;
}

MatrixReader store_matrix(const MatrixHeader& header, const std::vector<Record>& records,
                          Choices& choices) {
  StringSink sink;
  MatrixWriter writer(sink, header, choices.profile());
  const size_t second_block = choices.below(2 * records.size() + 1);
  for (size_t i = 0; i < records.size(); ++i) {
    if (i == second_block) writer.flush();
    writer.add(records[i]);
  }
  writer.finish();
  MatrixReader reader{Container(open_memory(sink.bytes))};
  const size_t samples = header.samples.size();
  require(reader.samples() == header.samples, "the samples come back");
  require(lines_of(all_records(reader), samples) == lines_of(records, samples),
          "the records come back");
  return reader;
}

void check_duality(const MatrixReader& matrix, Choices& choices) {
  const Cohort cohort(matrix);
  // Sound, but the walks would be long.
  const auto repeats = [](const Cohort::Allele& allele) { return allele.change.copies > 16; };
  if (std::ranges::any_of(cohort.alleles, repeats)) return;
  DualOptions options{static_cast<GraphMode>(choices.below(3)), 1 + choices.below(20)};
  if (choices.flag()) options.declared_lengths = declared_lengths(matrix.header().text);
  if (choices.flag()) options.references = references_for(cohort);
  if (!cohort.contigs.empty() && choices.below(4) == 0) {
    const uint64_t begin = cohort.contigs[0].covered.begin + choices.below(8);
    options.spans[cohort.contigs[0].name] = {begin, begin + choices.below(32)};
  }
  std::optional<DualGraph> dual;
  if (!accepts([&] { dual.emplace(cohort, options); })) {
    return require(!options.references.empty(), "only a reference can refuse a matrix");
  }
  Paths walks = collect(dual->paths());
  dual->exceptions().summary();

  StringSink sink;
  ContainerWriter file(sink, {FileKind::kPaths});
  MatrixWriter writer(file, matrix.header(), Profile::kDirect);
  for (size_t block = 0; block < matrix.index().size(); ++block) {
    writer.add_block(matrix.encoded_block(block));
  }
  writer.finish();
  dual->write(file, choices.graph_options());
  file.finish();
  const Container stored(open_memory(sink.bytes));
  validate_dual(stored);
  require(collect(DualGraph(stored).paths()) == walks, "an .h2p gives the walks back");

  std::erase(walks, std::vector<Step>());  // GFA has no empty path.
  StringSink text;
  gfa::DualWriter(choices.flag()).finish(*dual, text);
  require(collect(gfa::parse(text.bytes, "graph").paths) == walks, "GFA gives the walks back");
}

}  // namespace fuzz
