// Picks the way from a file to its output.
#include "graph/dual/from_matrix.hpp"
#include "graph/graph_convert.hpp"
#include "h1fmt/io/check.hpp"
#include "h1fmt/io/file.hpp"
#include "jobs/plan.hpp"

namespace h1fmt::io {
namespace {

/// Whether this is an .h2p whose matrix is just what the conversion asks for.
bool takes_matrix_whole(const MatrixReader& matrix, const Conversion& conversion) {
  return conversion.target == Format::kMatrix && !conversion.header_only &&
         DualGraph::is_in(matrix.container()) && conversion.can_copy_blocks(matrix);
}

void save_matrix(const MatrixReader& matrix, const std::string& path) {
  Output output(path);
  ContainerWriter file(output, {FileKind::kMatrix, matrix.container().header().profile});
  copy_matrix(matrix, file);
  file.finish();
  output.commit();
}

void convert_matrix(const MatrixReader& matrix, const Conversion& conversion, Workers& workers) {
  if (is_graph_format(conversion.target)) return write_dual(matrix, conversion, workers);
  if (takes_matrix_whole(matrix, conversion)) return save_matrix(matrix, conversion.output);
  write_records(select_records(matrix, conversion, workers), conversion, workers);
}

void convert_variants(Input& input, const Conversion& conversion, Workers& workers) {
  if (is_graph_format(conversion.target)) return write_dual(input, conversion, workers);
  write_records(select_records(input, conversion, workers), conversion, workers);
}

}  // namespace

void convert(const std::string& input, const std::string& output, const ConvertOptions& options,
             const Context& context) {
  const ContextScope scope(context);
  refuse_same_file({input}, output);
  refuse_same_file(files_read(options), output);
  const File file(input);
  if (!file.container() && !file.is_variants() && !file.has_own_paths()) {
    refuse_format(file.input());
  }
  const Conversion conversion = plan(options, output, file.has_own_paths());
  if (options.verify && file.container() && file.has_own_paths()) {
    require_valid(*file.container(), options.threads);
  }
  Workers workers(options.threads);
  if (file.is_variants()) {
    convert_variants(file.input(), conversion, workers);
  } else if (file.has_own_paths() && is_graph_format(conversion.target)) {
    convert_graph(file, conversion, workers);
  } else {
    convert_matrix(file.matrix({options.bubbles, options.regions, {}, options.threads}), conversion,
                   workers);
  }
}

void convert(const MatrixReader& matrix, const std::string& output, const ConvertOptions& options,
             const Context& context) {
  const ContextScope scope(context);
  refuse_same_file(files_read(options), output);
  Workers workers(options.threads);
  convert_matrix(matrix, plan(options, output, false), workers);
}

}  // namespace h1fmt::io
