// Fitting, storing and checking codebooks.
#include <algorithm>
#include <unordered_map>

#include "entropy/huffman.hpp"
#include "paths/markov.hpp"

namespace h1fmt {
namespace {

constexpr uint8_t kForceStopFlag = 1, kEscapeFlag = 2;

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

Codebooks::Codebooks(uint32_t nodes, const MarkovOptions& options)
    : options_(options), book_of_(size_t{2} * nodes + 1) {
  if (options.escape) words_.push_back({kEscape, 0, 0});
  book_ends_.push_back(words_.size());
}

void Codebooks::add_book(std::span<const uint64_t> symbols, std::span<const uint8_t> lengths) {
  const auto codes = canonical_codes(lengths);
  if (!codes) corrupt("codebook", "the code lengths are not those of a prefix code");
  for (size_t i = 0; i < symbols.size(); ++i) {
    words_.push_back({symbols[i], (*codes)[i], lengths[i]});
  }
  book_ends_.push_back(words_.size());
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

Codebooks Codebooks::parse(std::string_view payload, const EdgeMap& edges) {
  ByteReader in(payload);
  const uint64_t alpha = in.varint();
  const uint8_t flags = in.byte();
  if (alpha > MarkovOptions::kMaxAlpha || flags > (kForceStopFlag | kEscapeFlag)) {
    corrupt("codebook", "the model's parameters are out of range");
  }
  Codebooks model(edges.node_count(),
                  {alpha, (flags & kForceStopFlag) != 0, (flags & kEscapeFlag) != 0});
  const uint64_t books = in.count(), symbol_end = 2 + 2 * uint64_t{model.start()};
  for (uint64_t id = 0; id < books; ++id) {
    std::vector<uint64_t> symbols(in.count());
    std::vector<uint8_t> lengths(symbols.size());
    for (uint64_t i = 0, least = 0; i < symbols.size(); least = symbols[i++] + 1) {
      const uint64_t gap = in.varint();
      if (gap >= symbol_end - least) corrupt("codebook", "a symbol lies outside the graph");
      symbols[i] = least + gap;
      lengths[i] = in.byte();
    }
    model.add_book(symbols, lengths);
  }
  for (uint32_t& id : model.book_of_) {
    const uint64_t value = in.varint();
    if (value > books) corrupt("codebook", "a context names a codebook that does not exist");
    id = static_cast<uint32_t>(value);
  }
  in.expect_end();
  if (!model.follows(edges)) corrupt("path-edge", "a codebook has a step off the edge map");
  model.check_zero_bit_cycles();
  model.build_tables();
  return model;
}

bool Codebooks::follows(const EdgeMap& edges) const {
  for (uint32_t context = 0; context <= start(); ++context) {
    for (const Word& word : words(context)) {
      if (word.symbol <= kEscape) continue;
      const uint64_t to = origin(context) + unzigzag(word.symbol - 2);
      if (to >= start()) return false;
      if (context != start() && edges.find_arc(context, to) == EdgeMap::kNoArc) return false;
    }
  }
  return true;
}

void Codebooks::check_zero_bit_cycles() const {
  constexpr uint32_t kUnseen = UINT32_MAX;
  std::vector<uint32_t> reached_from(start(), kUnseen);
  for (Step first = 0; first < start(); ++first) {
    for (Step step = first; reached_from[step] == kUnseen;) {
      reached_from[step] = first;
      const auto only = words(step);
      if (only.size() != 1 || only[0].length != 0 || only[0].symbol <= kEscape) break;
      step += static_cast<Step>(unzigzag(only[0].symbol - 2));
      if (reached_from[step] == first) corrupt("zero-bit-cycle", "codes of no bits form a cycle");
    }
  }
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

}  // namespace h1fmt
