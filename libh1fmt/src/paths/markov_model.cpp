// Reading and checking codebooks.

#include "entropy/huffman.hpp"
#include "paths/markov.hpp"

namespace h1fmt {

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

}  // namespace h1fmt
