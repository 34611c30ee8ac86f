// Decodes all of a file, and prints its records' positions and its paths' lengths.
#include <h1fmt/graph_file.hpp>
#include <h1fmt/matrix_reader.hpp>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  try {
    const h1fmt::Container file(h1fmt::open_file(argv[1]));
    if (h1fmt::MatrixReader::holds_matrix(file)) {
      const h1fmt::MatrixReader matrix(file);
      for (size_t number = 0; number < matrix.index().size(); ++number) {
        h1fmt::Block block = matrix.block(number);
        for (size_t i = 0; i < block.size(); ++i) std::cout << block.record(i).position << '\n';
      }
    }
    if (file.header().kind == h1fmt::FileKind::kPaths) {
      h1fmt::GraphReader graph(file);
      graph.validate();
      for (uint32_t path = 0; path < graph.paths().size(); ++path) {
        std::cout << graph.steps(path).size() << '\n';
      }
    }
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
