// The paper's sparse Markov–Huffman path coder (spec/path-codecs.md, "Markov–Huffman").
//
// A context is a step, or START, which is numbered after the last step. A symbol is STOP, ESC, or
// the next step *relative to its context*, so that like places in the graph share a codebook.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/bytes.hpp"
#include "h1fmt/graph_file.hpp"

namespace h1fmt {

struct Census;

inline constexpr uint64_t kStop = 0, kEscape = 1;
/// The bits of the flags in BOOK.
inline constexpr uint8_t kForceStopFlag = 1, kEscapeFlag = 2;

constexpr uint64_t step_symbol(uint64_t origin, Step to) { return 2 + zigzag(to - origin); }

struct SymbolCount {
  uint64_t symbol, count;
};
/// The symbols seen in a context, ascending.
std::vector<SymbolCount> observed_symbols(const Census& census, uint32_t context);

/// A count with α added once, in millionths. Never zero, or L < H + 1 would not hold.
constexpr uint64_t smoothed_weight(uint64_t count, const MarkovOptions& options) {
  const uint64_t weight = count * MarkovOptions::kAlphaOne + options.alpha;
  return weight == 0 ? 1 : weight;
}

class Codebooks {
 public:
  struct Word {
    uint64_t symbol;
    uint32_t code;  ///< First bit lowest.
    uint8_t length;
  };

  /// The paper's first algorithm.
  static Codebooks fit(const Census& census, const MarkovOptions& options);
  /// Checks all that can be checked without the paths.
  static Codebooks parse(std::string_view payload, const EdgeMap& edges);
  std::string serialize() const;

  const MarkovOptions& options() const { return options_; }
  size_t distinct() const { return book_ends_.size() - 2; }
  uint32_t start() const { return static_cast<uint32_t>(book_of_.size() - 1); }
  /// By ascending symbol. A context that was never seen has a lone ESC, or no words at all.
  std::span<const Word> words(uint32_t context) const { return book(book_of_[context]); }
  const Word* find(uint32_t context, uint64_t symbol) const;
  /// The bits that follow an ESC.
  unsigned escape_bits() const { return index_bits(uint64_t{start()} + 1); }
  /// Whether these paths can be coded, and the codebooks are valid for their edges.
  bool can_code(const Census& census) const;

  /// The paper's second and third algorithms. `path` comes with the size that is expected.
  std::string encode(std::span<const Step> path) const;
  void decode(std::string_view bytes, const EdgeMap& edges, std::span<Step> path) const;

 private:
  /// What the next few bits mean.
  struct Slot {
    enum Kind : uint8_t { kStep, kSpecial, kUnresolved };
    uint32_t value = 0;  ///< The difference to the next step, or kStop or kEscape.
    uint8_t length = 0;
    Kind kind = kUnresolved;
  };
  struct Lookup {
    uint32_t first_slot, mask;
  };

  Codebooks(uint32_t nodes, const MarkovOptions& options);
  std::span<const Word> book(uint32_t id) const {
    return std::span(words_).subspan(book_ends_[id], book_ends_[id + 1] - book_ends_[id]);
  }
  uint64_t origin(uint32_t context) const { return context == start() ? 0 : context; }
  static Slot slot_of(const Word& word);
  void add_book(std::span<const uint64_t> symbols, std::span<const uint8_t> lengths);
  void build_tables();
  bool follows(const EdgeMap& edges) const;
  void check_zero_bit_cycles() const;
  Slot resolve(uint32_t context, uint32_t bits) const;

  MarkovOptions options_;
  std::vector<Word> words_;
  std::vector<size_t> book_ends_ = {0};  ///< Book 0 is that of unseen contexts.
  std::vector<uint32_t> book_of_;
  std::vector<Slot> slots_;
  std::vector<Lookup> lookups_;  ///< By context.
  /// Like `words_`, with each book in canonical order.
  std::vector<Word> by_code_;
};

}  // namespace h1fmt
