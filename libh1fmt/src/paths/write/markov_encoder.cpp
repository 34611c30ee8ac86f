// Fitting and storing codebooks, and coding a path with them.
#include <algorithm>
#include <unordered_map>

#include "base/bits.hpp"
#include "entropy/huffman.hpp"
#include "paths/markov.hpp"
#include "paths/write/census.hpp"

namespace h1fmt {
namespace {

void put_book(std::string& out, std::span<const uint64_t> symbols,
              std::span<const uint8_t> lengths) {
  put_varint(out, symbols.size());
  for (size_t i = 0; i < symbols.size(); ++i) {
    put_varint(out, i == 0 ? symbols[0] : symbols[i] - symbols[i - 1] - 1);
    out.push_back(static_cast<char>(lengths[i]));
  }
}

}  // namespace

std::vector<SymbolCount> observed_symbols(const Census& census, uint32_t context) {
  std::vector<SymbolCount> seen;
  const auto add = [&](uint64_t symbol, uint64_t count) {
    if (count > 0) seen.push_back({symbol, count});
  };
  if (context == census.starts.size()) {
    add(kStop, census.empty_paths);
    for (Step step = 0; step < context; ++step) add(step_symbol(0, step), census.starts[step]);
    return seen;
  }
  add(kStop, census.stops[context]);
  const EdgeMap& edges = census.edges;
  for (uint32_t arc = edges.first_arc(context); arc < edges.first_arc(context + 1); ++arc) {
    add(step_symbol(context, edges.arcs()[arc].to), census.crossings[arc]);
  }
  std::sort(seen.begin(), seen.end(), [](auto a, auto b) { return a.symbol < b.symbol; });
  return seen;
}

Codebooks Codebooks::fit(const Census& census, const MarkovOptions& options) {
  if (options.alpha > MarkovOptions::kMaxAlpha) misuse("alpha must not be above 1000");
  Codebooks model(census.edges.node_count(), options);
  // Keyed by the code lengths too: contexts with one support may need different codes.
  std::unordered_map<std::string, uint32_t> shared;
  std::vector<uint64_t> symbols, weights;
  for (uint32_t context = 0; context <= model.start(); ++context) {
    std::vector<SymbolCount> seen = observed_symbols(census, context);
    if (seen.empty()) continue;
    if (options.force_stop && seen[0].symbol != kStop) seen.insert(seen.begin(), {kStop, 0});
    if (options.escape) seen.insert(seen.begin() + (seen[0].symbol == kStop), {kEscape, 0});
    symbols.clear();
    weights.clear();
    for (const auto [symbol, count] : seen) {
      symbols.push_back(symbol);
      weights.push_back(smoothed_weight(count, options));
    }
    const std::vector<uint8_t> lengths = huffman_lengths(weights);
    std::string key;
    put_book(key, symbols, lengths);
    const auto [entry, is_new] = shared.try_emplace(std::move(key), shared.size() + 1);
    if (is_new) model.add_book(symbols, lengths);
    model.book_of_[context] = entry->second;
  }
  model.build_tables();
  return model;
}

std::string Codebooks::serialize() const {
  std::string out;
  put_varint(out, options_.alpha);
  put_fixed(out, (options_.force_stop ? kForceStopFlag : 0) | (options_.escape ? kEscapeFlag : 0),
            1);
  put_varint(out, distinct());
  for (uint32_t id = 1; id <= distinct(); ++id) {
    std::vector<uint64_t> symbols;
    std::vector<uint8_t> lengths;
    for (const Word& word : book(id)) {
      symbols.push_back(word.symbol);
      lengths.push_back(word.length);
    }
    put_book(out, symbols, lengths);
  }
  for (const uint32_t id : book_of_) put_varint(out, id);
  return out;
}

bool Codebooks::can_code(const Census& census) const {
  if (start() != census.starts.size() || !follows(census.edges)) return false;
  for (uint32_t context = 0; context <= start(); ++context) {
    if (find(context, kEscape) != nullptr) continue;
    for (const SymbolCount& seen : observed_symbols(census, context)) {
      if (find(context, seen.symbol) == nullptr) return false;
    }
  }
  return true;
}

const Codebooks::Word* Codebooks::find(uint32_t context, uint64_t symbol) const {
  std::span<const Word> rest = words(context);
  while (rest.size() > 4) {
    const size_t half = rest.size() / 2;
    rest = rest[half].symbol <= symbol ? rest.subspan(half) : rest.first(half);
  }
  for (const Word& word : rest) {
    if (word.symbol == symbol) return &word;
  }
  return nullptr;
}

std::string Codebooks::encode(std::span<const Step> path) const {
  BitWriter out;
  uint32_t context = start();
  for (size_t i = 0; i <= path.size(); ++i) {
    const bool stops = i == path.size();
    const uint32_t next = stops ? start() : path[i];
    if (const Word* word = find(context, stops ? kStop : step_symbol(origin(context), next))) {
      out.put(word->code, word->length);
    } else if (const Word* escape = find(context, kEscape)) {
      out.put(escape->code, escape->length);
      out.put(next, escape_bits());
    } else {
      misuse("a path has a transition that the codebooks lack, and they have no escape");
    }
    context = next;
  }
  return out.finish();
}

}  // namespace h1fmt
