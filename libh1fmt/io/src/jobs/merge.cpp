// Several files into one: matrices by their records or samples, graphs by their paths.
#include "graph/from_matrix.hpp"
#include "graph/graph_convert.hpp"
#include "h1fmt/io/file.hpp"
#include "jobs/plan.hpp"

namespace h1fmt::io {

void merge(const std::vector<std::string>& inputs, const std::string& output,
           const ConvertOptions& options, const Context& context) {
  const ContextScope scope(context);
  refuse_same_file(inputs, output);
  refuse_same_file(files_read(options), output);
  if (inputs.size() < 2) misuse("merge needs two files or more");
  if (options.regions.is_set() || options.samples.is_set() || options.drops_genotypes ||
      options.drops.any()) {
    misuse("merge takes whole files: select from them, or from the result, with convert");
  }
  const File first(inputs[0]);
  const std::vector<std::string> others(inputs.begin() + 1, inputs.end());
  const Conversion conversion = plan(options, output, first.has_own_paths());
  Workers workers(options.threads);
  if (first.has_own_paths()) {
    if (!is_graph_format(conversion.target)) misuse("graphs are merged into .h2p or GFA");
    return merge_graphs(load_graph(first), others, conversion, workers);
  }
  std::vector<MatrixReader> readers = {first.matrix({.threads = options.threads})};
  for (const std::string& path : others) readers.push_back(File(path).matrix());
  const Merge merge(std::move(readers));
  const RecordSource merged =
      from_records(merge.header(), [&](const auto& take) { merge.run(take); });
  if (is_graph_format(conversion.target)) {
    write_dual(spool(merged, workers, "the merged matrix"), conversion, workers);
  } else {
    write_records(merged, conversion, workers);
  }
}

}  // namespace h1fmt::io
