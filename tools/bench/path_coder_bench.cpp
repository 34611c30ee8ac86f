// Times the paper's path coder beside zstd on the same 32-bit symbols, and prints a table.
#include <zstd.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <vector>

#include "h1fmt/graph_file.hpp"
#include "paths/markov.hpp"
#include "paths/write/census.hpp"

namespace h1fmt {
namespace {

/// The best of as many runs as fit a fifth of a second, and of three at least.
template <class Action>
double seconds(Action action) {
  double best = 1e30, total = 0;
  for (int runs = 0; runs < 3 || total < 0.2; ++runs) {
    const auto start = std::chrono::steady_clock::now();
    action();
    const std::chrono::duration<double> taken = std::chrono::steady_clock::now() - start;
    best = std::min(best, taken.count());
    total += taken.count();
  }
  return best;
}

void measure(const char* file) {
  GraphReader reader{Container(open_file(file))};
  std::vector<Step> symbols;
  std::vector<size_t> starts = {0};
  reader.path_source()([&](const PathInfo&, std::span<const Step> steps) {
    symbols.insert(symbols.end(), steps.begin(), steps.end());
    symbols.push_back(2 * reader.graph().node_count());
    starts.push_back(symbols.size());
  });
  if (symbols.empty()) invalid(std::string(file) + " stores no paths");
  const auto path_in = [&](std::vector<Step>& all, size_t path) {
    return std::span(all).subspan(starts[path], starts[path + 1] - starts[path] - 1);
  };
  std::vector<Step> decoded;
  const auto report = [&](const char* coder, size_t bytes, auto encode_time, auto decode) {
    decoded.assign(symbols.size(), symbols.back());
    const double decode_time = seconds(decode);
    if (decoded != symbols) invalid(std::string(coder) + " did not give the symbols back");
    const auto count = static_cast<double>(symbols.size());
    std::printf("%s\t%s\t%zu\t%zu\t%.0f\t%.0f\n", file, coder, symbols.size(), bytes,
                count / encode_time, count / decode_time);
  };

  // Fitting is left out of the time, and the codebooks are counted in the bytes.
  const Codebooks model = Codebooks::fit(Census(reader.graph(), reader.path_source()), {});
  std::vector<std::string> coded(reader.paths().size());
  double encode_time = seconds([&] {
    for (size_t i = 0; i < coded.size(); ++i) coded[i] = model.encode(path_in(symbols, i));
  });
  size_t bytes = Section::pack("BOOK", model.serialize(), Codec::kZstd).stored.size();
  for (const std::string& path : coded) bytes += path.size();
  report("markov-huffman", bytes, encode_time, [&] {
    for (size_t i = 0; i < coded.size(); ++i) {
      model.decode(coded[i], reader.edge_map(), path_in(decoded, i));
    }
  });

  const size_t raw_bytes = symbols.size() * sizeof(Step);
  std::string frame(ZSTD_compressBound(raw_bytes), '\0');
  encode_time = seconds(
      [&] { bytes = ZSTD_compress(frame.data(), frame.size(), symbols.data(), raw_bytes, 3); });
  if (ZSTD_isError(bytes) != 0) invalid(ZSTD_getErrorName(bytes));
  report("zstd-3", bytes, encode_time,
         [&] { ZSTD_decompress(decoded.data(), raw_bytes, frame.data(), bytes); });
}

}  // namespace
}  // namespace h1fmt

int main(int argc, char** argv) {
  if (argc < 2) {
    std::fputs("usage: path_coder_bench FILE.h2p...\n", stderr);
    return 2;
  }
  try {
    std::puts("#file\tcoder\tsymbols\tbytes\tencoded_per_second\tdecoded_per_second");
    for (int i = 1; i < argc; ++i) h1fmt::measure(argv[i]);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "path_coder_bench: %s\n", error.what());
    return 1;
  }
  return 0;
}
