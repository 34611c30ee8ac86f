// What the questions to a matrix cost, and what they do with arguments that make no sense.
#include "h1fmt/query.hpp"

#include <algorithm>
#include <map>
#include <random>

#include "h1fmt/merge.hpp"
#include "naive_matrix.hpp"
#include "testing.hpp"

using namespace h1fmt;

namespace {

struct TallySource : Source {
  explicit TallySource(std::string file) : bytes(std::move(file)) {}
  std::string name() const override { return "tallied"; }
  uint64_t size() const override { return bytes.size(); }
  std::string read(uint64_t offset, size_t length) const override {
    ++reads[offset];
    return bytes.substr(offset, length);
  }
  std::string bytes;
  mutable std::map<uint64_t, int> reads;
};

/// Blocks of five records; haplotype 0 carries every allele, and the others some.
std::string many_blocks(const std::vector<std::string>& samples, uint32_t records) {
  StringSink sink;
  MatrixWriter writer(sink, {samples});
  for (uint32_t i = 1; i <= records; ++i) {
    std::vector<uint32_t> carriers = {0};
    for (uint32_t other = 1; other <= i % 3; ++other) carriers.push_back(other);
    writer.add({"c", i, "rs" + std::to_string(i), "A", "C", {2, {Row(4, carriers)}}});
    if (i % 5 == 0) writer.flush();
  }
  writer.finish();
  return sink.bytes;
}

}  // namespace

TEST_CASE("the order of the names does not make a filter read a block again and again") {
  const auto source = std::make_shared<TallySource>(many_blocks({"A", "B"}, 200));
  AlleleFinder finder{MatrixReader(Container(source))};  // It outlives this temporary.
  std::vector<std::string> names;
  for (int i = 1; i <= 200; ++i) {
    names.push_back(i % 2 == 0 ? "rs" + std::to_string(i) : "c:" + std::to_string(i) + ":A:C");
  }
  std::shuffle(names.begin(), names.end(), std::mt19937(1));
  const auto most_reads = [&](std::string_view type) {
    int most = 0;
    for (const SectionEntry& entry : finder.reader().container().sections()) {
      if (entry.type == type) most = std::max(most, source->reads[entry.offset]);
    }
    return most;
  };
  const auto hits = finder.find(names);
  REQUIRE(most_reads("SITE") == 1);
  const FilterAnswer answer = filter(finder, {hits});
  REQUIRE(answer.matches.haplotypes.to_list() == std::vector<uint32_t>{0});
  REQUIRE(answer.names_read == 200);
  REQUIRE(most_reads("ROWS") == 1);
}

TEST_CASE("queries throw only the library's error") {
  AlleleFinder finder(naive::open(many_blocks({"A", "B"}, 5)));
  for (const AlleleHit& hit : {AlleleHit{1, 0, 0}, AlleleHit{0, 5, 0}, AlleleHit{0, 0, 1}}) {
    REQUIRE_THROWS_AS(carriers_of(finder, std::vector{hit}), Error);
    REQUIRE_THROWS_AS(filter(finder, {.none = {{hit}}}), Error);
  }
  REQUIRE_THROWS_AS(SampleGroup({0x80000000}, 2), Error);
  SampleGroup group({1}, 2);
  const Genotypes by_hand{2, {Row(4, {1, 2}), Row()}};
  REQUIRE_THROWS_AS(group.carrier_count(by_hand, 2), Error);
  REQUIRE_THROWS_AS(group.columns(0x80000000), Error);
  REQUIRE((group.carrier_count(by_hand, 0) == 1 && group.carrier_count(by_hand, 1) == 0));
  REQUIRE(group.called_count(by_hand) == 2);
}

TEST_CASE("a merge takes the union of the records if it is given options, and vouches for none") {
  const std::vector<MatrixReader> files = {naive::open(many_blocks({"A", "B"}, 7)),
                                           naive::open(many_blocks({"C", "D"}, 6))};
  std::vector<Record> records;
  Merge(files, {}).run([&](Record record) { records.push_back(std::move(record)); });
  REQUIRE(records.size() == 7);
  REQUIRE(records[5].genotypes.alleles[0].to_list() == std::vector<uint32_t>{0, 4});
  REQUIRE(records[6].genotypes.missing.to_list() == std::vector<uint32_t>{4, 5, 6, 7});
  REQUIRE(text_hash(records) == 0);
  REQUIRE_THROWS_AS(Merge(files).run([](const Record&) {}), Error);
}
