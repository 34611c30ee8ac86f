#include <algorithm>
#include <numeric>

#include "entropy/huffman.hpp"

namespace h1fmt {
namespace {

/// Leaves in order of weight and merged nodes in order of birth are two sorted queues.
std::vector<uint8_t> leaf_depths(const std::vector<uint64_t>& weights) {
  const size_t leaves = weights.size(), nodes = 2 * leaves - 1;
  std::vector<size_t> order(leaves), parent(nodes);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](size_t a, size_t b) {
    return std::pair(weights[a], a) < std::pair(weights[b], b);
  });
  std::vector<uint64_t> weight(nodes);
  for (size_t i = 0; i < leaves; ++i) weight[i] = weights[order[i]];
  for (size_t born = leaves, leaf = 0, merged = leaves; born < nodes; ++born) {
    for (int child = 0; child < 2; ++child) {
      const bool take_leaf = leaf < leaves && (merged == born || weight[leaf] <= weight[merged]);
      const size_t lightest = take_leaf ? leaf++ : merged++;
      weight[born] += weight[lightest];
      parent[lightest] = born;
    }
  }
  std::vector<uint8_t> depth(nodes), lengths(leaves);
  for (size_t i = nodes - 1; i-- > 0;) depth[i] = depth[parent[i]] + 1;
  for (size_t i = 0; i < leaves; ++i) lengths[order[i]] = depth[i];
  return lengths;
}

}  // namespace

std::vector<uint8_t> huffman_lengths(std::vector<uint64_t> weights) {
  if (weights.empty()) return {};
  for (;;) {
    std::vector<uint8_t> lengths = leaf_depths(weights);
    if (*std::max_element(lengths.begin(), lengths.end()) <= kMaxCodeLength) return lengths;
    for (uint64_t& weight : weights) weight = weight / 2 + 1;
  }
}

}  // namespace h1fmt
