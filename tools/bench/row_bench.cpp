// Times the row operations in both forms across k. Prints nanoseconds for each operation, as TSV.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <numeric>
#include <random>
#include <string>

#include "h1fmt/row.hpp"

namespace {

using h1fmt::Row;

constexpr size_t kRows = 256;

std::vector<Row> random_rows(uint32_t width, uint32_t count, Row::Form form) {
  std::mt19937 random(count);
  std::vector<uint32_t> all(width);
  std::iota(all.begin(), all.end(), 0);
  std::vector<Row> rows;
  while (rows.size() < kRows) {
    std::vector<uint32_t> carriers;
    std::sample(all.begin(), all.end(), std::back_inserter(carriers), count, random);
    rows.emplace_back(width, std::move(carriers), form);
  }
  return rows;
}

/// The best of several passes, each over many different rows, so that no branch is learnt.
template <class Operation>
double nanoseconds(const std::vector<Row>& a, const std::vector<Row>& b, Operation operation) {
  static volatile uint64_t sink = 0;
  double best = 1e18;
  for (size_t pass = 1; pass <= 15; ++pass) {
    const auto start = std::chrono::steady_clock::now();
    for (size_t i = 0; i < kRows; ++i) sink = sink + operation(a[i], b[(i + pass) % kRows]);
    const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
    best = std::min(best, took.count() / kRows);
  }
  return best;
}

}  // namespace

int main(int argc, char** argv) {
  const uint32_t width = argc > 1 ? std::stoul(argv[1]) : 5008;
  std::puts("#k\toperation\tlist\tbitmap\tlist_with_bitmap");
  for (uint32_t count = 1; count <= width / 2; count *= 2) {
    const auto lists = random_rows(width, count, Row::Form::kList);
    const auto bitmaps = random_rows(width, count, Row::Form::kBitmap);
    const auto report = [&](const char* name, auto operation) {
      std::printf("%u\t%s\t%.0f\t%.0f\t%.0f\n", count, name, nanoseconds(lists, lists, operation),
                  nanoseconds(bitmaps, bitmaps, operation), nanoseconds(lists, bitmaps, operation));
    };
    report("enumerate", [](const Row& a, const Row&) {
      uint64_t sum = 0;
      a.for_each([&](uint32_t haplotype) { sum += haplotype; });
      return sum;
    });
    report("intersect", [](const Row& a, const Row& b) { return (a & b).count(); });
    report("unite", [](const Row& a, const Row& b) { return (a | b).count(); });
    report("subtract", [](const Row& a, const Row& b) { return (a - b).count(); });
  }
}
