// The paper's fourth algorithm.
#include <algorithm>
#include <cmath>

#include "h1fmt/graph_stats.hpp"
#include "paths/markov.hpp"
#include "paths/write/census.hpp"

namespace h1fmt {
namespace {

/// The events of each of the context's words. ESC has those of the symbols without a word.
std::vector<uint64_t> count_words(const Codebooks& model, const Census& census, uint32_t context) {
  const auto words = model.words(context);
  std::vector<uint64_t> counts(words.size());
  for (const auto [symbol, count] : observed_symbols(census, context)) {
    const Codebooks::Word* word = model.find(context, symbol);
    if (word == nullptr) word = model.find(context, kEscape);
    if (word == nullptr) misuse("the codebooks are not those of these paths");
    counts[word - words.data()] += count;
  }
  return counts;
}

}  // namespace

MarkovStats markov_stats(const Graph& graph, const PathSource& paths, const MarkovOptions& options,
                         const Codebooks* stored, uint64_t min_events,
                         const std::function<void(const ContextStats&)>& visit) {
  const Census census(graph, paths);
  const Codebooks model = stored != nullptr ? *stored : Codebooks::fit(census, options);
  if (model.start() != census.starts.size()) misuse("the codebooks are another graph's");
  MarkovStats stats;
  stats.codebooks = model.distinct();
  uint64_t counted_events = 0;
  for (uint32_t i = 0; i <= model.start(); ++i) {
    const uint32_t context = i == 0 ? model.start() : i - 1;
    const auto words = model.words(context);
    const std::vector<uint64_t> counts = count_words(model, census, context);
    ContextStats one{i == 0 ? std::nullopt : std::optional(context), 0, words.size()};
    double total = 0;
    for (size_t k = 0; k < words.size(); ++k) {
      const uint64_t escapes = words[k].symbol == kEscape ? counts[k] : 0;
      one.events += counts[k];
      stats.escapes += escapes;
      stats.bits += counts[k] * words[k].length + escapes * model.escape_bits();
      total += static_cast<double>(smoothed_weight(counts[k], model.options()));
    }
    stats.symbols += one.events;
    stats.all_contexts += one.events > 0;
    if (one.events == 0 || one.events < min_events) continue;

    for (size_t k = 0; k < words.size(); ++k) {
      const double share = static_cast<double>(smoothed_weight(counts[k], model.options())) / total;
      one.entropy -= share * std::log2(share);
      one.expected_length += share * words[k].length;
    }
    ++stats.contexts;
    counted_events += one.events;
    stats.entropy += static_cast<double>(one.events) * one.entropy;
    stats.expected_length += static_cast<double>(one.events) * one.expected_length;
    stats.max_gap = std::max(stats.max_gap, one.expected_length - one.entropy);
    if (visit) visit(one);
  }
  if (counted_events > 0) {
    stats.entropy /= static_cast<double>(counted_events);
    stats.expected_length /= static_cast<double>(counted_events);
  }
  return stats;
}

}  // namespace h1fmt
