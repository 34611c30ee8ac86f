// The paper's diagnostics: how close the Markov–Huffman coder comes to the entropy.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "h1fmt/graph_file.hpp"

#pragma GCC visibility push(default)
namespace h1fmt {

struct ContextStats {
  std::optional<Step> step;  ///< Nothing for START.
  uint64_t events = 0;
  uint64_t alphabet = 0;  ///< The symbols that have a code.
  double entropy = 0, expected_length = 0;
};

struct MarkovStats {
  uint64_t symbols = 0;  ///< Steps, and a STOP for each path.
  uint64_t bits = 0;     ///< Of all the coded paths, without padding.
  uint64_t escapes = 0;
  uint64_t all_contexts = 0;
  uint64_t codebooks = 0;  ///< The distinct ones, which the contexts share.
  /// The rest is over the contexts with enough events, weighted by their events.
  uint64_t contexts = 0;
  double entropy = 0, expected_length = 0, max_gap = 0;
};

/// Measures `stored` on the paths; if that is null, a model fitted to them with `options`.
/// `visit`, if any, sees each context with at least `min_events`.
MarkovStats markov_stats(const Graph& graph, const PathSource& paths, const MarkovOptions& options,
                         const Codebooks* stored, uint64_t min_events,
                         const std::function<void(const ContextStats&)>& visit = {});

}  // namespace h1fmt
#pragma GCC visibility pop
