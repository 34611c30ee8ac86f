#include "h1/open_matrix.hpp"

#include "vcf/records.hpp"

namespace h1 {

h1fmt::MatrixReader open_matrix(Input& input, Workers& workers) {
  if (input.format() == InputFormat::kVcf || input.format() == InputFormat::kBcf) {
    return spool(read_variants(input, workers), workers, input.name());
  }
  return h1fmt::MatrixReader(input.into_container());
}

h1fmt::MatrixReader open_matrix(const std::string& path) {
  Workers workers;
  Input input(path, workers);
  return open_matrix(input, workers);
}

}  // namespace h1
