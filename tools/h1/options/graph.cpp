#include "h1/options/graph.hpp"

#include <cmath>

namespace h1 {

using h1fmt::GraphMode;
using h1fmt::MarkovOptions;

Option reference_option(std::string& path) {
  return {"-f,--reference", "FASTA", "The reference, which gives the backbone its bases", &path};
}

void ShapeFlags::declare_mode(std::vector<Option>& options) {
  options.push_back({"--graph",
                     "MODE",
                     "Cut the backbone at every allele, at SVs, or at SVs and tiles",
                     &mode,
                     {"exact", "sv", "coarse"}});
  options.push_back({"--tile", "N", "Bases in a tile of the coarse graph (default: 1000)", &tile});
}

io::GraphShape ShapeFlags::resolve() const {
  io::GraphShape shape{reference};
  for (const GraphMode named : {GraphMode::kExact, GraphMode::kSv, GraphMode::kCoarse}) {
    if (mode == h1fmt::mode_name(named)) shape.mode = named;
  }
  if (tile != kUnsetCount) shape.tile = tile;
  return shape;
}

void MarkovFlags::declare(std::vector<Option>& options) {
  options.push_back(
      {"--alpha", "X", "Smoothing of the Markov-Huffman path coder (default: 1)", &alpha});
  options.push_back(
      {"--no-force-stop", "", "Give STOP a code only where a path ends", &no_force_stop});
  options.push_back(
      {"--escape", "", "Give every context an escape, for paths merged in later", &escape});
}

std::optional<MarkovOptions> MarkovFlags::resolve() const {
  if (alpha == kUnsetNumber && !no_force_stop && !escape) return std::nullopt;
  const double millionths =
      std::round((alpha == kUnsetNumber ? 1 : alpha) * MarkovOptions::kAlphaOne);
  if (!(millionths >= 0 && millionths <= MarkovOptions::kMaxAlpha)) {
    h1fmt::misuse("--alpha must lie between 0 and 1000");
  }
  return MarkovOptions{static_cast<uint64_t>(millionths), !no_force_stop, escape};
}

}  // namespace h1
