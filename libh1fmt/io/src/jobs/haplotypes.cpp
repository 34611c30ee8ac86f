// Sends a question about paths to the graph that has its own, or to the matrix.
#include "h1fmt/io/haplotypes.hpp"

#include "graph/graph_path.hpp"
#include "graph/haplotype.hpp"

namespace h1fmt::io {
namespace {

void write_haplotype(const File& file, const std::string& name, bool fasta, Sink& out,
                     const PathRequest& request) {
  const ContextScope scope(file.context());
  if (file.has_own_paths()) return print_graph_paths(file, name, request, fasta, out);
  print_haplotype(file.matrix(), name, request.regions, request.reference, fasta, out);
}

}  // namespace

void write_sequences(const File& file, const std::string& name, Sink& out,
                     const PathRequest& request) {
  write_haplotype(file, name, true, out, request);
}

void write_steps(const File& file, const std::string& name, Sink& out, const PathRequest& request) {
  write_haplotype(file, name, false, out, request);
}

void write_path_list(const File& file, const std::string& through, Sink& out,
                     const PathRequest& request) {
  const ContextScope scope(file.context());
  if (file.has_own_paths()) return list_graph_paths(file, through, request, out);
  if (request.regions.is_set()) misuse("--list takes no region for a matrix");
  list_haplotypes(file.matrix(), through, out);
}

}  // namespace h1fmt::io
