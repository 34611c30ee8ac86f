// Prints the samples of an .h1m file.
#include <h1fmt/matrix_reader.hpp>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  try {
    const h1fmt::MatrixReader reader(argv[1]);
    for (const std::string& sample : reader.samples()) std::cout << sample << '\n';
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
