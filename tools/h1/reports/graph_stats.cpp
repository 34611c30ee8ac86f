#include "h1/reports/graph_stats.hpp"

#include <fmt/format.h>

#include "h1/reports/json.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "h1fmt/graph_stats.hpp"

namespace h1 {

using namespace h1fmt;

namespace {

double ratio(uint64_t above, uint64_t below) {
  return below == 0 ? 0 : static_cast<double>(above) / static_cast<double>(below);
}

std::string context_name(const Graph& graph, const ContextStats& context) {
  if (!context.step) return "START";
  return std::string(graph.names[node_of(*context.step)]) + (is_reverse(*context.step) ? '-' : '+');
}

void print_table(const Json& report, Sink& out) {
  static constexpr std::pair<const char*, const char*> kRows[] = {
      {"symbols", "emitted symbols"},
      {"contexts", "contexts with at least {} events"},
      {"codebooks", "distinct codebooks"},
      {"escapes", "escapes"},
      {"entropy", "entropy H (bits/symbol)"},
      {"expected_length", "expected Huffman length L (bits/symbol)"},
      {"gap", "redundancy L - H (bits/symbol)"},
      {"max_gap", "largest L - H of a context"},
      {"realized_bits_per_symbol", "realised bits per symbol"},
      {"ratio_to_32_bit", "ratio to 32-bit symbols"},
      {"ratio_on_disk", "ratio on disk, this file's paths"},
      {"ratio_whole_file", "ratio on disk, the whole file"}};
  out.write("#QUANTITY\tVALUE\n");
  for (const char* key : {"nodes", "edges", "paths"}) {
    out.write(fmt::format("{}\t{}\n", key, report[key].dump()));
  }
  const Json& markov = report["markov"];
  for (const auto& [key, title] : kRows) {
    const Json& value = markov[key];
    const int decimals = std::string_view(key).starts_with("ratio") ? 2 : 4;
    out.write(fmt::format(fmt::runtime(title), markov["min_events"].dump()) + '\t' +
              (value.is_number_float() ? fmt::format("{:.{}f}", value.get<double>(), decimals)
               : value.is_null()       ? "."
                                       : value.dump()) +
              '\n');
  }
}

}  // namespace

std::vector<std::pair<std::string, uint64_t>> graph_counts(GraphReader& reader) {
  std::vector<std::pair<std::string, uint64_t>> counts;
  if (ChunkReader::is_in(reader.container())) {
    const ChunkReader chunks(reader.container());
    counts = {{"chunks", chunks.chunk_count()},
              {"nodes", chunks.node_count()},
              {"edges", chunks.edge_count()}};
  } else {
    counts = {{"nodes", reader.graph().node_count()}, {"edges", reader.graph().edges.size()}};
  }
  counts.emplace_back("bases", reader.bases());
  if (!reader.stores_paths()) return counts;
  uint64_t steps = 0;
  for (const PathInfo& path : reader.paths()) steps += path.steps;
  counts.insert(counts.end(), {{"paths", reader.paths().size()}, {"steps", steps}});
  return counts;
}

void GraphStatsOptions::declare(std::vector<Option>& options) {
  options.push_back({"--min-events", "N",
                     "Graphs: leave out contexts with fewer events (default: 10)", &min_events});
  options.push_back({"--contexts", "", "Graphs: list each context", &contexts});
  markov.declare(options);
}

void print_graph_stats(GraphReader& reader, const PathSource& paths,
                       const GraphStatsOptions& options, bool as_json, Sink& out) {
  const Graph& graph = reader.graph();
  const bool refits = options.markov.resolve() || !reader.codebooks();
  const MarkovOptions model =
      (refits ? options.markov.resolve() : reader.markov_options()).value_or(MarkovOptions());
  uint64_t path_count = 0;
  const PathSource counted = [&](const PathVisitor& visit) {
    path_count = 0;
    paths([&](const PathInfo& info, std::span<const Step> steps) {
      ++path_count;
      visit(info, steps);
    });
  };
  std::vector<ContextStats> contexts;
  const MarkovStats stats =
      markov_stats(graph, counted, model, refits ? nullptr : reader.codebooks().get(),
                   options.min_events, [&](const ContextStats& context) {
                     if (options.contexts) contexts.push_back(context);
                   });
  if (options.contexts && !as_json) {
    out.write("#CONTEXT\tEVENTS\tALPHABET\tH\tL\tGAP\n");
    for (const ContextStats& one : contexts) {
      out.write(fmt::format("{}\t{}\t{}\t{:.6f}\t{:.6f}\t{:.6f}\n", context_name(graph, one),
                            one.events, one.alphabet, one.entropy, one.expected_length,
                            one.expected_length - one.entropy));
    }
    return;
  }

  const uint64_t raw_bytes = 4 * stats.symbols;
  Json report = {
      {"nodes", graph.node_count()}, {"edges", graph.edges.size()}, {"paths", path_count}};
  Json& markov = report["markov"] = {
      {"stored", !refits},
      {"alpha", ratio(model.alpha, MarkovOptions::kAlphaOne)},
      {"force_stop", model.force_stop},
      {"escape", model.escape},
      {"min_events", options.min_events},
      {"symbols", stats.symbols},
      {"contexts", stats.contexts},
      {"all_contexts", stats.all_contexts},
      {"codebooks", stats.codebooks},
      {"escapes", stats.escapes},
      {"entropy", stats.entropy},
      {"expected_length", stats.expected_length},
      {"gap", stats.expected_length - stats.entropy},
      {"max_gap", stats.max_gap},
      {"realized_bits_per_symbol", ratio(stats.bits, stats.symbols)},
      {"ratio_to_32_bit", stats.bits == 0 ? Json() : Json(ratio(8 * raw_bytes, stats.bits))},
      {"path_bytes", reader.path_bytes()},
      {"ratio_on_disk",
       reader.stores_paths() ? Json(ratio(raw_bytes, reader.path_bytes())) : Json()},
      {"ratio_whole_file", ratio(raw_bytes, reader.container().source().size())}};
  if (!as_json) return print_table(report, out);
  if (options.contexts) markov["by_context"] = Json::array();
  for (const ContextStats& one : contexts) {
    markov["by_context"].push_back({{"context", context_name(graph, one)},
                                    {"events", one.events},
                                    {"alphabet", one.alphabet},
                                    {"entropy", one.entropy},
                                    {"expected_length", one.expected_length}});
  }
  out.write(json_text(report));
}

}  // namespace h1
