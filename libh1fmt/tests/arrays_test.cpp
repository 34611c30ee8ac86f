#include <random>

#include "h1fmt/cursor.hpp"
#include "h1fmt/dense.hpp"
#include "h1fmt/version.hpp"
#include "testing.hpp"

using namespace h1fmt;

namespace {

constexpr size_t kArraySamples = 37, kArrayPloidy = 3;

struct DenseRecord {
  std::vector<int32_t> alleles;
  std::vector<uint8_t> phases;
};

DenseRecord random_calls(std::mt19937& random) {
  DenseRecord calls;
  const bool is_common = random() % 2 == 0;
  const size_t longest = 1 + random() % kArrayPloidy;
  for (size_t sample = 0; sample < kArraySamples; ++sample) {
    const size_t ploidy = random() % 4 == 0 ? 1 + random() % longest : longest;
    for (size_t slot = 0; slot < kArrayPloidy; ++slot) {
      const int32_t allele = is_common || random() % 20 == 0 ? int32_t(random() % 4) - 1 : 0;
      calls.alleles.push_back(slot < ploidy ? allele : kAbsentEntry);
    }
    calls.phases.push_back(ploidy == 1 || (random() % 5 == 0) == is_common);
  }
  return calls;
}

}  // namespace

TEST_CASE("a cursor gives the dense calls that were written, for a region and any samples") {
  std::mt19937 random(5);
  MatrixHeader header;
  for (size_t i = 0; i < kArraySamples; ++i) header.samples.push_back("S" + std::to_string(i));
  std::vector<DenseRecord> written;
  StringSink sink;
  MatrixWriter writer(sink, header);
  for (uint64_t position = 1; position <= 200; ++position) {
    const DenseRecord& calls = written.emplace_back(random_calls(random));
    writer.add({.contig = "c",
                .position = position,
                .ref = "A",
                .alt = "C,G",
                .genotypes = calls_from_dense(calls.alleles, calls.phases, 2)});
    if (position % 30 == 0) writer.flush();
  }
  writer.finish();

  const std::vector<uint32_t> chosen = {30, 2, 11};
  const DenseCalls all(kArraySamples), some(kArraySamples, chosen);
  RecordCursor cursor(MatrixReader(Container(open_memory(sink.bytes))),
                      RegionSet({{"c", 25, 61}, {"c", 150, 999}}));
  CHECK(broken_rule([&] { cursor.position(); }) == "(no rule)");
  for (uint64_t position = 25; position <= 200; position = position == 61 ? 150 : position + 1) {
    REQUIRE(cursor.next());
    REQUIRE(cursor.position() == position);
    const DenseRecord& expected = written[position - 1];
    const Genotypes calls = cursor.genotypes();
    std::vector<int8_t> narrow(expected.alleles.size());
    std::vector<uint8_t> phases(kArraySamples);
    std::vector<int32_t> part(chosen.size() * kArrayPloidy);
    all.alleles(calls, kArrayPloidy, std::span(narrow));
    all.phases(calls, phases);
    some.alleles(calls, kArrayPloidy, std::span(part));
    CHECK(std::vector<int32_t>(narrow.begin(), narrow.end()) == expected.alleles);
    CHECK(phases == expected.phases);
    for (size_t i = 0; i < part.size(); ++i) {
      CHECK(part[i] ==
            expected.alleles[chosen[i / kArrayPloidy] * kArrayPloidy + i % kArrayPloidy]);
    }
    CHECK(broken_rule([&] { all.alleles(calls, kArrayPloidy, std::span(part)); }) == "(no rule)");
  }
  CHECK(!cursor.next());
  CHECK(!cursor.next());
}

TEST_CASE("the library's version is of this format's major version") {
  CHECK(std::string(version()).starts_with(std::to_string(kMajorVersion) + "."));
}
