#include "h1fmt/row.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <utility>

#include "h1fmt/error.hpp"

// Without this, x86-64 builds count bits in software; the loader picks the version that fits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && \
    !defined(__SANITIZE_THREAD__)
#define H1FMT_WITH_POPCNT __attribute__((target_clones("popcnt", "default")))
#else
#define H1FMT_WITH_POPCNT
#endif

namespace h1fmt {
namespace {

using List = std::vector<uint32_t>;
using Words = std::vector<uint64_t>;

size_t words_for(uint32_t width) { return (size_t{width} + 63) / 64; }
bool is_set(const Words& words, uint32_t bit) { return (words[bit / 64] >> (bit % 64) & 1) != 0; }

H1FMT_WITH_POPCNT uint32_t count_shared_bits(const uint64_t* a, const uint64_t* b, size_t words) {
  uint32_t count = 0;
  for (size_t i = 0; i < words; ++i) count += std::popcount(a[i] & b[i]);
  return count;
}

void require_same_width(const Row& a, const Row& b) {
  if (a.width() != b.width()) misuse("rows of different widths cannot be combined");
}

/// The members of `list` that are in `words`, or those that are not.
List sift(List list, const Words& words, bool members) {
  size_t kept = 0;
  for (const uint32_t haplotype : list) {
    list[kept] = haplotype;
    kept += is_set(words, haplotype) == members;
  }
  list.resize(kept);
  return list;
}

template <class Combine>
Row combine_words(uint32_t width, Words a, const Words& b, Combine combine) {
  for (size_t i = 0; i < a.size(); ++i) a[i] = combine(a[i], b[i]);
  return Row::from_words(width, std::move(a));
}

}  // namespace

Row::Row(uint32_t width, List carriers, Form form) : width_(width), list_(std::move(carriers)) {
  take_list(form);
}

Row Row::from_words(uint32_t width, Words words, Form form) {
  Row row(width);
  row.words_ = std::move(words);
  row.take_words(form);
  return row;
}

void Row::take_list(Form form) {
  if (std::ranges::adjacent_find(list_, std::greater_equal()) != list_.end() ||
      (!list_.empty() && list_.back() >= width_)) {
    misuse("a row's carriers must ascend strictly and lie below its width");
  }
  count_ = list_.size();
  settle(form);
}

void Row::take_words(Form form) {
  if (words_.size() != words_for(width_) ||
      (width_ % 64 != 0 && words_.back() >> (width_ % 64) != 0)) {
    misuse("a row's bitmap must have exactly as many bits as its width");
  }
  count_ = count_shared_bits(words_.data(), words_.data(), words_.size());
  settle(form);
}

Row Row::full(uint32_t width) {
  Words words(words_for(width), UINT64_MAX);
  if (width % 64 != 0) words.back() >>= 64 - width % 64;
  return from_words(width, std::move(words));
}

void Row::settle(Form form) {
  const bool wants_list =
      form == Form::kCheaper ? list_is_cheaper(count_, width_) : form == Form::kList;
  if (wants_list == is_list()) return;
  // Only a few bytes are worth keeping for the next use.
  const auto empty = [](auto& vector) {
    vector.clear();
    if (vector.capacity() > 8) vector.shrink_to_fit();
  };
  if (wants_list) {
    list_.resize(count_);
    uint32_t* next = list_.data();
    for (size_t i = 0; i < words_.size(); ++i) {
      for (uint64_t word = words_[i]; word != 0; word &= word - 1) {
        *next++ = i * 64 + std::countr_zero(word);
      }
    }
    empty(words_);
  } else {
    words_.resize(words_for(width_));
    for (const uint32_t bit : list_) words_[bit / 64] |= uint64_t{1} << (bit % 64);
    empty(list_);
  }
}

bool Row::contains(uint32_t haplotype) const {
  if (is_list()) return std::ranges::binary_search(list_, haplotype);
  return haplotype < width_ && is_set(words_, haplotype);
}

List Row::to_list() const {
  if (is_list()) return list_;
  List list(count_);
  for_each([next = list.data()](uint32_t haplotype) mutable { *next++ = haplotype; });
  return list;
}

Words Row::to_words() const {
  if (!is_list()) return words_;
  Words words(words_for(width_));
  for (const uint32_t bit : list_) words[bit / 64] |= uint64_t{1} << (bit % 64);
  return words;
}

Row operator&(const Row& a, const Row& b) {
  require_same_width(a, b);
  if (!a.is_list() && !b.is_list()) {
    return combine_words(a.width_, a.words_, b.words_, std::bit_and());
  }
  if (!a.is_list()) return b & a;
  if (!b.is_list()) return {a.width_, sift(a.list_, b.words_, true)};
  List both;
  std::ranges::set_intersection(a.list_, b.list_, std::back_inserter(both));
  return {a.width_, std::move(both)};
}

Row operator|(const Row& a, const Row& b) {
  require_same_width(a, b);
  if (!b.is_list()) return combine_words(a.width_, a.to_words(), b.words_, std::bit_or());
  if (!a.is_list()) return b | a;
  List either;
  either.reserve(a.list_.size() + b.list_.size());
  std::ranges::set_union(a.list_, b.list_, std::back_inserter(either));
  return {a.width_, std::move(either)};
}

Row operator-(const Row& a, const Row& b) {
  require_same_width(a, b);
  if (!a.is_list()) {
    return combine_words(a.width_, b.to_words(), a.words_,
                         [](uint64_t out, uint64_t in) { return in & ~out; });
  }
  if (!b.is_list()) return {a.width_, sift(a.list_, b.words_, false)};
  List rest;
  std::ranges::set_difference(a.list_, b.list_, std::back_inserter(rest));
  return {a.width_, std::move(rest)};
}

uint32_t count_common(const Row& a, const Row& b) {
  require_same_width(a, b);
  if (!a.is_list() && !b.is_list()) {
    return count_shared_bits(a.words_.data(), b.words_.data(), a.words_.size());
  }
  if (!a.is_list() || (b.is_list() && b.count_ < a.count_)) return count_common(b, a);
  return std::ranges::count_if(a.list_, [&](uint32_t haplotype) { return b.contains(haplotype); });
}

bool operator==(const Row& a, const Row& b) {
  return a.width_ == b.width_ && a.count_ == b.count_ && count_common(a, b) == a.count_;
}

}  // namespace h1fmt
