#include "graph/graph_convert.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "gfa/chunk_export.hpp"
#include "gfa/merge.hpp"
#include "gfa/writer.hpp"
#include "graph/chunks/chunk_recoding.hpp"
#include "graph/graph_query.hpp"

namespace h1fmt::io {

namespace {

GraphText header_of(const GraphText& text) {
  GraphText header;
  for (size_t i = 0; i < text.other_lines.size(); ++i) {
    if (is_header(text.other_lines[i])) header.other_lines.add(text.other_lines[i]);
  }
  header.add_lines(LineRun::kOther, false, header.other_lines.size());
  return header;
}

void drop_header(GraphText& text) {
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

/// For each path, every name that it answers to. `S#1` is the first haplotype of S, as in a matrix.
std::vector<std::vector<std::string>> names_of(const GraphText& text,
                                               const std::vector<PathInfo>& paths,
                                               const BubbleChoice& choice) {
  std::vector<std::vector<std::string>> all;
  const std::vector<std::string> haplotypes = gfa::haplotype_names(text, paths, choice.ref_paths);
  const std::set<std::string> taken(haplotypes.begin(), haplotypes.end());
  for (const PathInfo& path : paths) {
    const std::string& haplotype = haplotypes[all.size()];
    const std::string full = path.is_walk ? path.sample + '#' + path.haplotype + '#' + path.name +
                                                ':' + path.start + '-' + path.end
                                          : path.name;
    std::vector<std::string>& names = all.emplace_back(1, full);
    if (!haplotype.empty()) names.push_back(haplotype);
    for (size_t end = 0; (end = full.find_first_of("#:", end + 1)) != std::string::npos;) {
      std::string name = full.substr(0, end);
      if (path.matches(name) && !taken.contains(name)) names.push_back(std::move(name));
    }
  }
  return all;
}

std::vector<bool> chosen_paths(const GraphText& text, const std::vector<PathInfo>& paths,
                               const Conversion& conversion) {
  const SampleChoice& options = conversion.samples;
  const auto path_names = names_of(text, paths, conversion.bubbles);
  std::set<std::string> named;
  for (const auto& own : path_names) named.insert(own.begin(), own.end());
  const std::vector<std::string> names(named.begin(), named.end());
  // A path has several names, so after ^ it is the names left out that decide.
  const std::string& first = options.file.empty() ? options.samples[0] : options.file;
  const bool excludes = first.starts_with('^') && !named.contains(first);
  std::vector<bool> is_given(names.size(), excludes), kept;
  for (const uint32_t name : options.resolve(names).value_or(std::vector<uint32_t>())) {
    is_given[name] = !excludes;
  }
  for (const auto& own : path_names) {
    kept.push_back(excludes != std::ranges::any_of(own, [&](const std::string& name) {
                     return is_given[std::ranges::lower_bound(names, name) - names.begin()];
                   }));
  }
  return kept;
}

/// Whether the chunks of a file suit its copy. The archive profile wants larger ones.
bool keeps_chunks(const Container& file, const Conversion& conversion) {
  return !conversion.chunk_nodes && (conversion.settled_profile() == Profile::kArchive) ==
                                        (file.header().profile == Profile::kArchive);
}

void convert_chunks(const ChunkReader& reader, const Conversion& conversion, Workers& workers) {
  gfa::Omissions omissions{{}, conversion.no_header, conversion.drops.sequences};
  if (conversion.samples.is_set()) {
    omissions.kept_paths = chosen_paths(reader.head().text, reader.paths(), conversion);
  }
  if (conversion.drops_genotypes) omissions.kept_paths.emplace(reader.paths().size());
  if (conversion.target == Format::kPaths) {
    return save_h2p(conversion, [&](Sink& out) {
      recode_chunks(out, reader, omissions, conversion.graph_options(), workers);
    });
  }
  save_text(conversion, workers, [&](Sink& out) {
    if (!conversion.header_only) return gfa::write_gfa(out, reader, workers, omissions);
    if (!conversion.no_header) gfa::write_gfa(out, {}, header_of(reader.head().text), nullptr);
  });
}

}  // namespace

void convert_graph(LoadedGraph graph, const Conversion& conversion, Workers& workers) {
  if (conversion.samples.is_set())
    select_paths(graph, chosen_paths(graph.text, graph.path_infos, conversion));
  if (conversion.drops_genotypes) select_paths(graph, std::vector<bool>(graph.path_infos.size()));
  if (conversion.drops.sequences) drop_sequences(graph.graph, graph.text);
  if (conversion.target == Format::kPaths) {
    save_h2p(graph, conversion, conversion.graph_options(), workers);
    return;
  }
  if (conversion.no_header) drop_header(graph.text);
  if (conversion.header_only) {
    graph.text = header_of(graph.text);
    graph.paths = nullptr;
  }
  save_gfa(graph, conversion, workers);
}

void convert_graph(const File& file, const Conversion& conversion, Workers& workers) {
  if (conversion.regions.is_set()) {
    LoadedGraph graph =
        GraphQuery(file, conversion.bubbles, workers).part(conversion.regions, true);
    // The cut paths have other ranges in their names, and the reference may not be among them.
    Conversion rest = conversion;
    for (std::string& name : rest.bubbles.ref_paths) name = PathName({.name = name}).stem;
    std::erase_if(rest.bubbles.ref_paths, [&](const std::string& name) {
      return std::ranges::none_of(graph.path_infos, [&](auto& path) { return path.matches(name); });
    });
    return convert_graph(std::move(graph), rest, workers);
  }
  if (file.container() && ChunkReader::is_in(*file.container()) &&
      (conversion.target != Format::kPaths || keeps_chunks(*file.container(), conversion))) {
    return convert_chunks(ChunkReader(*file.container()), conversion, workers);
  }
  const bool selects = conversion.samples.is_set() || conversion.drops_genotypes ||
                       conversion.no_header || conversion.drops.any();
  if (conversion.target == Format::kPaths) {
    return convert_graph(selects ? load_graph(file) : stream_graph(file), conversion, workers);
  }
  if (!file.container() || selects) return convert_graph(load_graph(file), conversion, workers);
  GraphReader reader(*file.container());
  save_text(conversion, workers, [&](Sink& out) {
    if (!conversion.header_only) return gfa::write_gfa(out, reader);
    gfa::write_gfa(out, {}, header_of(reader.text_without_node_tails()), nullptr);
  });
}

void merge_graphs(LoadedGraph merged, const std::vector<std::string>& others,
                  const Conversion& conversion, Workers& workers) {
  for (const std::string& path : others) {
    const LoadedGraph added = load_graph(File(path));
    if (added.reader && !added.reader->stores_paths()) {
      misuse(added.name + " has no paths of its own to merge: convert it to GFA first");
    }
    gfa::merge_into(merged, added, added.name);
  }
  if (conversion.target != Format::kPaths) {
    return save_gfa(merged, conversion, workers);
  }
  GraphOptions options{conversion.settled_profile()};
  if (merged.reader) {
    if (!conversion.profile) options.profile = merged.reader->container().header().profile;
    options.codebooks = merged.reader->codebooks();
    options.markov = merged.reader->markov_options().value_or(MarkovOptions());
  }
  if (conversion.markov) options = conversion.graph_options();
  const GraphSummary summary = save_h2p(merged, conversion, options, workers);
  if (options.codebooks && options.profile == Profile::kDirect && !summary.kept_codebooks) {
    note("the added paths have transitions that the codebooks of " + merged.name +
         " lack, so new ones were fitted; those made with --escape are always kept");
  }
}

}  // namespace h1fmt::io
