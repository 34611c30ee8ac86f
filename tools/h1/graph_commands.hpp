// What the subcommands do with a graph that has its own paths: a GFA, or an .h2p made from one.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "gfa/parser.hpp"
#include "h1/command.hpp"
#include "h1fmt/graph_file.hpp"
#include "io/input.hpp"

namespace h1 {

/// The options of the paper's path coder.
struct MarkovFlags {
  static constexpr double kUnset = -1e300;
  double alpha = kUnset;
  bool no_force_stop = false, escape = false;

  void declare(std::vector<Option>& options);
  bool given() const { return alpha != kUnset || no_force_stop || escape; }
  h1fmt::MarkovOptions resolve() const;
  /// A usage error if they are given for a profile that has no use for them.
  h1fmt::GraphOptions for_profile(h1fmt::Profile profile) const;
};

/// A whole graph, with its paths still in their file.
struct LoadedGraph : h1fmt::gfa::Document {
  std::string name;
  /// Null for a GFA.
  std::shared_ptr<h1fmt::GraphReader> reader;
};
LoadedGraph load_graph(const h1fmt::Container& file);
/// From a GFA or an .h2p.
LoadedGraph load_graph(Input& input);

/// Keeps the paths whose flag is set.
void select_paths(LoadedGraph& graph, const std::vector<bool>& kept);

/// With `verify`, the file is read back and checked before it gets its name.
h1fmt::GraphSummary save_h2p(const LoadedGraph& graph, const std::string& path,
                             const h1fmt::GraphOptions& options, bool verify = false);
void save_gfa(const LoadedGraph& graph, const std::string& path, bool compress, Workers& workers);
void save_text(const std::string& path, bool compress, Workers& workers,
               const std::function<void(h1fmt::Sink&)>& write);

/// `h1 path`: the steps of the paths that a name matches, or their sequences.
void print_graph_paths(h1fmt::GraphReader& reader, const std::string& name, bool fasta,
                       h1fmt::Sink& out);
/// `h1 path --list`: all the paths, or those through the segment `through`.
void list_graph_paths(h1fmt::GraphReader& reader, const std::string& through, h1fmt::Sink& out);

/// The graph's part of `h1 info`: counts by name, in the order in which to show them.
std::vector<std::pair<std::string, uint64_t>> graph_counts(h1fmt::GraphReader& reader);

struct GraphStatsOptions {
  MarkovFlags markov;
  uint64_t min_events = 10;
  bool contexts = false;

  void declare(std::vector<Option>& options);
};
/// `h1 stats`: the paper's table for `paths`, which need not be stored in the file.
void print_graph_stats(h1fmt::GraphReader& reader, const h1fmt::PathSource& paths,
                       const GraphStatsOptions& options, bool as_json, h1fmt::Sink& out);

}  // namespace h1
