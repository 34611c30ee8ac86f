// Huffman codes, DNA, and the paper's path coder.
#include <algorithm>
#include <cmath>
#include <queue>

#include "entropy/huffman.hpp"
#include "graph_samples.hpp"
#include "h1fmt/graph_stats.hpp"
#include "paths/markov.hpp"
#include "paths/write/census.hpp"
#include "sequences/dna.hpp"
#include "testing.hpp"

using namespace h1fmt;
using namespace std::string_literals;

namespace {

std::string random_bases(std::mt19937& random, size_t count) {
  std::string bases;
  while (bases.size() < count) bases += "ACGT"[random() % 4];
  return bases;
}

std::string other_strand(const std::string& bases) {
  std::string result(bases.rbegin(), bases.rend());
  for (char& base : result) base = "TGCA"[std::string_view("ACGT").find(base)];
  return result;
}

std::vector<Step> decoded(const Codebooks& model, const EdgeMap& edges, std::string_view bits,
                          size_t steps) {
  std::vector<Step> path(steps);
  model.decode(bits, edges, path);
  return path;
}

}  // namespace

TEST_CASE("Huffman codes cost the sum of the merged weights") {
  std::mt19937 random(1);
  for (int round = 0; round < 100; ++round) {
    std::vector<uint64_t> weights(1 + random() % 30);
    for (uint64_t& weight : weights) weight = 1 + random() % (1U << random() % 16);
    std::priority_queue heap(weights.begin(), weights.end(), std::greater<>());
    uint64_t best = 0, cost = 0;
    while (heap.size() > 1) {
      uint64_t sum = heap.top();
      heap.pop();
      sum += heap.top();
      heap.pop();
      heap.push(sum);
      best += sum;
    }
    const auto lengths = huffman_lengths(weights);
    for (size_t i = 0; i < weights.size(); ++i) cost += weights[i] * lengths[i];
    REQUIRE(cost == best);
  }
}

TEST_CASE("Huffman codes are canonical and of bounded length") {
  // 10, 0, 110 and 111, with the first bit lowest.
  CHECK(canonical_codes(std::vector<uint8_t>{2, 1, 3, 3}) == std::vector<uint32_t>{1, 0, 3, 7});
  CHECK(!canonical_codes(std::vector<uint8_t>{1, 1, 2}));
  CHECK(!canonical_codes(std::vector<uint8_t>{0, 1}));
  std::vector<uint64_t> doubling(50);
  for (int i = 0; i < 50; ++i) doubling[i] = uint64_t{1} << i;
  CHECK(canonical_codes(huffman_lengths(doubling)).has_value());
}

TEST_CASE("DNA methods keep any text, and find repeats on both strands") {
  std::mt19937 random(2);
  const std::string unit = random_bases(random, 4000);
  const std::string repeats = unit + other_strand(unit) + unit;
  for (const DnaMethod method : {DnaMethod::kPlain, DnaMethod::kCopies, DnaMethod::kModel}) {
    for (const std::string& text :
         {""s, "A"s, "NNN"s, "nACgtNNRYacgtn=.\0\xff"s, std::string(500, 'A'), repeats,
          unit.substr(0, 50) + "NN" + other_strand(unit.substr(0, 50)) + "n"}) {
      std::string out = "before";
      decode_dna(encode_dna(text, method), text.size(), out);
      REQUIRE(out == "before" + text);
    }
    if (method != DnaMethod::kPlain) CHECK(encode_dna(repeats, method).size() < 1150);
  }
  std::string out;
  // One base, then a copy of two from two back.
  CHECK(broken_rule([&] { decode_dna("\1\0\0\3\1\2\4\0"s, 3, out); }) == "dna-range");
}

TEST_CASE("Every context has a prefix code with H <= L < H + 1") {
  std::mt19937 random(3);
  for (const uint64_t alpha : {0, 500'000, 1'000'000}) {
    for (const int flags : {0, 1, 2, 3}) {
      const MarkovOptions options{alpha, (flags & 1) != 0, (flags & 2) != 0};
      const Paths paths = random_paths(random, 25, 60);
      const Graph graph = graph_of(25, paths);
      const Census census(graph, source_of(paths));
      const Codebooks model =
          Codebooks::parse(Codebooks::fit(census, options).serialize(), census.edges);
      size_t prefixes = 0, bytes = 0;
      for (uint32_t context = 0; context <= model.start(); ++context) {
        for (const auto& a : model.words(context)) {
          for (const auto& b : model.words(context)) {
            prefixes += &a != &b && a.length <= b.length && b.code % (1ULL << a.length) == a.code;
          }
        }
      }
      CHECK(prefixes == 0);
      const auto stats = markov_stats(graph, source_of(paths), options, &model, 1, [](auto& one) {
        CHECK(one.entropy <= one.expected_length + 1e-12);
        CHECK(one.expected_length < one.entropy + 1);
      });
      CHECK(stats.contexts > 25);
      for (const auto& path : paths) {
        bytes += model.encode(path).size();
        REQUIRE(decoded(model, census.edges, model.encode(path), path.size()) == path);
      }
      CHECK(8 * bytes >= stats.bits);
      CHECK(8 * bytes <= stats.bits + 7 * paths.size());
    }
  }
}

TEST_CASE("The diagnostics match a case worked by hand") {
  // After node 0: three times node 1, once node 2, once STOP. With α added once: 4, 2 and 2.
  const Paths paths = {{0, 2}, {0, 2}, {0, 2}, {0, 4}, {0}};
  std::vector<ContextStats> seen;
  const auto stats = markov_stats(graph_of(3, paths), source_of(paths), {}, nullptr, 5,
                                  [&](const ContextStats& one) { seen.push_back(one); });
  REQUIRE(seen.size() == 2);
  CHECK(std::abs(seen[0].entropy - (std::log2(7) - 6 * std::log2(6) / 7)) < 1e-12);
  CHECK(seen[1].entropy == 1.5);
  CHECK(seen[1].expected_length == 1.5);
  CHECK(stats.symbols == 14);
  CHECK(stats.bits == 5 + 3 + 2 + 2);
}

TEST_CASE("Contexts with one support share a codebook only if the lengths agree") {
  Paths paths = {{0, 2}, {0, 4}, {6, 8}, {6, 10}, {12, 14}, {12, 16}};
  paths.insert(paths.end(), 20, {0, 2});
  paths.insert(paths.end(), 20, {6, 10});
  paths.insert(paths.end(), 30, {12, 14});
  const Codebooks model = Codebooks::fit(Census(graph_of(9, paths), source_of(paths)), {});
  CHECK(model.words(0).data() == model.words(12).data());
  CHECK(model.find(0, step_symbol(0, 2))->length == 1);
  CHECK(model.find(6, step_symbol(6, 10))->length == 1);
}

TEST_CASE("ESC codes transitions and contexts that the model never saw") {
  std::mt19937 random(4);
  const Paths known = random_paths(random, 30, 3), later = random_paths(random, 30, 40);
  Paths all = known;
  all.insert(all.end(), later.begin(), later.end());
  const Census before(graph_of(30, known), source_of(known)),
      after(graph_of(30, all), source_of(all));
  CHECK(!Codebooks::fit(before, {}).can_code(after));
  const Codebooks model = Codebooks::fit(before, {0, false, true});
  REQUIRE(model.can_code(after));
  for (const auto& path : later) {
    REQUIRE(decoded(model, after.edges, model.encode(path), path.size()) == path);
  }
  const std::string stray = model.encode(std::vector<Step>{0, 0});
  CHECK(broken_rule([&] { decoded(model, EdgeMap(30, {}), stray, 2); }) == "path-edge");
}

TEST_CASE("Bad bits and bad codebooks are clean errors") {
  const Paths loop = {std::vector<Step>(40, 0)};
  const Census census(graph_of(1, loop), source_of(loop));
  const EdgeMap& edges = census.edges;
  const Codebooks model = Codebooks::fit(census, {});
  const std::string bits = model.encode(loop[0]);
  CHECK(broken_rule([&] { decoded(model, edges, bits.substr(0, 3), 40); }) == "path-code");
  CHECK(broken_rule([&] { decoded(model, edges, bits + '\0', 40); }) == "path-code");
  CHECK(broken_rule([&] { decoded(model, edges, bits, 39); }) == "path-length");
  CHECK(broken_rule([&] { decoded(model, edges, bits, 41); }) == "path-length");

  // One codebook, for step 0 and START, whose one word is "the same step" in so many bits.
  const auto with_length = [&](char length) {
    return Codebooks::parse("\0\0\1\1\2"s + length + "\1\0\1"s, edges);
  };
  CHECK(broken_rule([&] { with_length(0); }) == "zero-bit-cycle");
  CHECK(broken_rule([&] { with_length(33); }) == "codebook");
  CHECK(broken_rule([&] { decoded(with_length(1), edges, "\2", 5); }) == "path-code");
  CHECK(broken_rule([&] { Codebooks::parse(model.serialize(), EdgeMap(1, {})); }) == "path-edge");
}
