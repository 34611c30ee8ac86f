// The writer's estimate of what a sample of symbols would cost under a context.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace h1fmt {

/// A library's logarithm could differ between machines in its last digit, and change the file.
double portable_log2(double x);

/// Imitates an adaptive coder in two stages, a symbol's rough size and then the symbol itself, so
/// that it sees both loose correlation and exact repeats. No reader depends on it.
class CostEstimate {
 public:
  explicit CostEstimate(std::span<const uint64_t> symbols);

  size_t size() const { return symbols_.size(); }
  /// Bits with no context.
  double plain_bits() const { return plain_bits_; }
  /// Bits for as many symbols as there are contexts.
  double bits(std::span<const uint64_t> contexts);
  /// Whether the low bits of the symbols look like noise even in these contexts.
  bool low_bits_are_noise(std::span<const uint64_t> contexts);
  /// The share of symbols that repeat the last one of their context.
  double repeat_share(std::span<const uint64_t> contexts) const;

 private:
  struct Symbol {
    uint64_t value;
    uint32_t rough_hash, exact_hash;
    float rough_chance, exact_chance;
  };
  struct Cost {
    double rough, exact;
  };
  Cost cost(std::span<const uint64_t> contexts);

  std::vector<Symbol> symbols_;
  std::vector<uint16_t> counts_;
  double plain_bits_ = 0;
  double low_bits_ = 0;
};

}  // namespace h1fmt
