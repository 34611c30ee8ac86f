#include "h1/open_matrix.hpp"

#include "h1/dual_commands.hpp"
#include "vcf/records.hpp"

namespace h1 {

OpenedFile::OpenedFile(Input& opened) : input(opened) {
  if (input.format() == InputFormat::kContainer) container = input.into_container();
}

bool OpenedFile::is_variants() const {
  return input.format() == InputFormat::kVcf || input.format() == InputFormat::kBcf;
}

bool OpenedFile::has_own_paths() const {
  return container ? !h1fmt::MatrixReader::holds_matrix(*container)
                   : input.format() == InputFormat::kGfa;
}

LoadedGraph OpenedFile::graph() const {
  return container ? load_graph(*container) : load_graph(input);
}

h1fmt::MatrixReader OpenedFile::matrix(Workers& workers, const std::string& ref_path) const {
  if (has_own_paths()) return matrix_of(graph(), ref_path, workers);
  if (is_variants()) return spool(read_variants(input, workers), workers, input.name());
  return h1fmt::MatrixReader(container ? *container : input.into_container());
}

h1fmt::MatrixReader open_matrix(Input& input, Workers& workers) {
  return OpenedFile(input).matrix(workers);
}

h1fmt::MatrixReader open_matrix(const std::string& path) {
  Workers workers;
  Input input(path);
  return open_matrix(input, workers);
}

}  // namespace h1
