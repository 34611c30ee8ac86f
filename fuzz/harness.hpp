// What the harnesses share: small limits, the verdict on an input, and checks of whole files.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include "h1fmt/graph_file.hpp"
#include "h1fmt/matrix_reader.hpp"

namespace fuzz {

using namespace h1fmt;

/// The limits that any caller can set, low enough to keep every input cheap.
inline constexpr Limits kLimits = {.section_bytes = 1 << 16,
                                   .table_values = 1 << 13,
                                   .haplotypes = 1 << 10,
                                   .block_rows = 1 << 8,
                                   .nodes = 1 << 10,
                                   .path_steps = 1 << 12,
                                   .memory = 1 << 26};

/// One in so many mutations of a file works on its raw bytes, and not on a section's payload.
/// Each harness of files defines it.
extern const unsigned kRawMutationOdds;

inline std::string_view as_text(const uint8_t* data, size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

/// The path of a file in memory that has these bytes, until the next call.
std::string file_of(std::string_view bytes);

inline void require(bool holds, const char* property) {
  if (holds) return;
  std::fprintf(stderr, "property broken: %s\n", property);
  std::abort();
}

/// Whether `action` gets through. Bad input may only be called corrupt or unsupported: any other
/// exception is a finding.
template <class Action>
bool accepts(Action action) {
  try {
    action();
    return true;
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kCorrupt && error.kind() != ErrorKind::kUnsupported) throw;
    return false;
  }
}

/// Draws options from an input's checksum, so that ordinary files serve as seeds.
class Choices {
 public:
  explicit Choices(std::string_view input) : state_(checksum(input)) {}
  uint32_t below(uint64_t count) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    return (state_ >> 33) % count;
  }
  bool flag() { return below(2) == 1; }
  /// The archive profile seldom, since its models take long to set up.
  Profile profile() { return below(8) == 0 ? Profile::kArchive : static_cast<Profile>(below(2)); }
  GraphOptions graph_options() {
    return {.profile = profile(),
            .markov = {below(3) * MarkovOptions::kAlphaOne / 2, flag(), flag()},
            .batch_paths = below(4)};
  }

 private:
  uint64_t state_;
};

using Paths = std::vector<std::vector<Step>>;
Paths collect(const PathSource& source);
/// Writes a graph as an .h2p, and requires that it validates and gives the paths back.
GraphReader store_graph(const Graph& graph, const GraphText& text, const PathSource& paths,
                        const GraphOptions& options);
/// Compares the queries of a graph that has validated with a scan of its paths.
void check_path_queries(GraphReader& reader, Choices& choices);

std::vector<Record> all_records(const MatrixReader& reader);
std::string lines_of(const std::vector<Record>& records, size_t samples);
/// Writes records as an .h1m, and requires that it gives their lines back.
MatrixReader store_matrix(const MatrixHeader& header, const std::vector<Record>& records,
                          Choices& choices);
/// Builds the matrix's graph, and requires that .h2p and GFA both keep its walks.
void check_duality(const MatrixReader& matrix, Choices& choices);

}  // namespace fuzz
