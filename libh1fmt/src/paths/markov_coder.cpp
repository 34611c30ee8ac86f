// Decoding one path with its codebooks. Look-up tables take the place of the paper's tries.
#include <algorithm>
#include <bit>

#include "base/bits.hpp"
#include "entropy/huffman.hpp"
#include "paths/markov.hpp"

namespace h1fmt {
namespace {

/// Puts the first bit highest, where canonical codes ascend.
uint32_t mirrored(uint32_t bits) {
  uint32_t result = 0;
  for (unsigned i = 0; i < 32; ++i) result = result << 1 | (bits >> i & 1);
  return result;
}

}  // namespace

Codebooks::Slot Codebooks::slot_of(const Word& word) {
  if (word.symbol <= kEscape)
    return {static_cast<uint32_t>(word.symbol), word.length, Slot::kSpecial};
  return {static_cast<uint32_t>(unzigzag(word.symbol - 2)), word.length, Slot::kStep};
}

void Codebooks::build_tables() {
  std::vector<Lookup> by_book;
  for (uint32_t id = 0; id <= distinct(); ++id) {
    unsigned longest = 0;
    for (const Word& word : book(id)) longest = std::max<unsigned>(longest, word.length);
    // A table stays within a small multiple of its book's size; rare long codes are searched for.
    const unsigned bits = std::min<unsigned>(longest, std::bit_width(book(id).size()) + 1);
    const size_t first = slots_.size(), size = size_t{1} << bits;
    slots_.resize(within_limit(first + size, UINT32_MAX, "entries in the decoding tables"));
    by_book.push_back({static_cast<uint32_t>(first), static_cast<uint32_t>(size - 1)});
    for (const Word& word : book(id)) {
      by_code_.push_back({word.symbol, mirrored(word.code), word.length});
      if (word.length > bits) continue;
      for (size_t i = word.code; i < size; i += size_t{1} << word.length) {
        slots_[first + i] = slot_of(word);
      }
    }
    std::sort(by_code_.end() - static_cast<ptrdiff_t>(book(id).size()), by_code_.end(),
              [](const Word& a, const Word& b) { return a.code < b.code; });
  }
  lookups_.reserve(book_of_.size());
  for (const uint32_t id : book_of_) lookups_.push_back(by_book[id]);
}

Codebooks::Slot Codebooks::resolve(uint32_t context, uint32_t bits) const {
  const auto sorted =
      std::span(by_code_).subspan(book_ends_[book_of_[context]], words(context).size());
  const uint32_t sought = mirrored(bits);
  const auto above = std::partition_point(sorted.begin(), sorted.end(),
                                          [&](const Word& word) { return word.code <= sought; });
  if (above == sorted.begin() ||
      uint64_t{sought - above[-1].code} >> (kMaxCodeLength - above[-1].length) != 0) {
    corrupt("path-code", "the bits of a path are the prefix of no code");
  }
  return slot_of(above[-1]);
}

void Codebooks::decode(std::string_view bytes, const EdgeMap& edges, std::span<Step> path) const {
  const uint64_t end = 8 * uint64_t{bytes.size()};
  const uint32_t stop = start();
  const Lookup* const lookups = lookups_.data();
  const Slot* const slots = slots_.data();
  uint64_t position = 0;
  size_t done = 0;
  for (uint32_t context = stop, last = 0;;) {
    const uint32_t bits = bits_at(bytes, position, kMaxCodeLength);
    Slot slot = slots[lookups[context].first_slot + (bits & lookups[context].mask)];
    if (slot.kind == Slot::kUnresolved) [[unlikely]] {
      slot = resolve(context, bits);
    }
    position += slot.length;
    if (slot.kind == Slot::kStep) [[likely]] {
      last += slot.value;
    } else if (slot.value == kStop) {
      last = stop;
    } else {
      last = bits_at(bytes, position, escape_bits());
      position += escape_bits();
      const bool crosses = last < stop && context != stop;
      if (position <= end &&
          (last > stop || (crosses && edges.find_arc(context, last) == EdgeMap::kNoArc))) {
        corrupt("path-edge", "an escaped step is off the edge map");
      }
    }
    if (position > end) corrupt("path-code", "the bits of a path are truncated");
    if ((last == stop) != (done == path.size())) {
      corrupt("path-length", "a path does not have the number of steps that is declared");
    }
    if (last == stop) break;
    context = path[done++] = last;
  }
  if (end - position >= 8 || bits_at(bytes, position, 8) != 0) {
    corrupt("path-code", "bits are left over after a path");
  }
}

}  // namespace h1fmt
