// A row of the matrix: the set of haplotypes that carry an allele.
#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#pragma GCC visibility push(default)
namespace h1fmt {

/// ⌈log2 width⌉: the bits that name one haplotype.
constexpr unsigned index_bits(uint64_t width) {
  return width <= 1 ? 0 : static_cast<unsigned>(std::bit_width(width - 1));
}

/// The paper's cost model: a list is used where it is strictly smaller than a bitmap.
constexpr bool list_is_cheaper(uint64_t count, uint64_t width) {
  return count * index_bits(width) < width;
}

/// A subset of 0 .. width - 1, held as a sorted list or as a bitmap.
class Row {
 public:
  enum class Form { kCheaper, kList, kBitmap };

  /// The empty set.
  explicit Row(uint32_t width) : width_(width) {}
  Row() = default;
  /// `carriers` must ascend strictly and lie below `width`.
  Row(uint32_t width, std::vector<uint32_t> carriers, Form form = Form::kCheaper);
  /// Haplotype i is bit i % 64 of word i / 64. Bits from `width` on must be clear.
  static Row from_words(uint32_t width, std::vector<uint64_t> words, Form form = Form::kCheaper);
  static Row full(uint32_t width);

  /// These three reuse the row's memory, so that one row can serve record after record.
  void clear(uint32_t width) {
    width_ = width;
    count_ = 0;
    list_.clear();
    words_.clear();
  }
  /// `fill` gets an empty vector, and leaves in it what the constructor takes.
  template <class Fill>
  void set_list(uint32_t width, Fill fill) {
    clear(width);
    fill(list_);
    take_list(Form::kCheaper);
  }
  /// `fill` gets a vector of clear words, and leaves in it what `from_words` takes.
  template <class Fill>
  void set_words(uint32_t width, Fill fill) {
    clear(width);
    words_.resize((size_t{width} + 63) / 64);
    fill(words_);
    take_words(Form::kCheaper);
  }

  uint32_t width() const { return width_; }
  uint32_t count() const { return count_; }
  bool empty() const { return count_ == 0; }
  bool is_list() const { return words_.empty(); }
  bool contains(uint32_t haplotype) const;

  /// Calls `visit(haplotype)` in ascending order: O(k) for a list, O(k + H / 64) for a bitmap.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const uint32_t haplotype : list_) visit(haplotype);
    for (size_t i = 0; i < words_.size(); ++i) {
      for (uint64_t word = words_[i]; word != 0; word &= word - 1) {
        visit(static_cast<uint32_t>(i * 64 + std::countr_zero(word)));
      }
    }
  }
  std::vector<uint32_t> to_list() const;
  std::vector<uint64_t> to_words() const;
  size_t memory_bytes() const { return list_.size() * 4 + words_.size() * 8; }

  /// Intersection, union and difference, for rows of one width in any pairing of forms.
  friend Row operator&(const Row& a, const Row& b);
  friend Row operator|(const Row& a, const Row& b);
  friend Row operator-(const Row& a, const Row& b);
  /// The size of the intersection, without building it.
  friend uint32_t count_common(const Row& a, const Row& b);
  /// Compares the sets, whatever their forms.
  friend bool operator==(const Row& a, const Row& b);

 private:
  /// Each checks and counts what its vector holds, and then settles the form.
  void take_list(Form form);
  void take_words(Form form);
  void settle(Form form);

  uint32_t width_ = 0;
  uint32_t count_ = 0;
  std::vector<uint32_t> list_;
  std::vector<uint64_t> words_;
};

}  // namespace h1fmt
#pragma GCC visibility pop
