#include <algorithm>
#include <sstream>

#include "h1fmt/edit.hpp"
#include "h1fmt/query.hpp"
#include "naive_matrix.hpp"
#include "testing.hpp"

using namespace h1fmt;
using List = std::vector<uint32_t>;

namespace {

constexpr uint32_t kWidths[] = {1, 2, 63, 64, 65, 255, 256, 257, 65535, 65536, 65537};

/// Counts what is read of a file.
struct CountingSource : Source {
  explicit CountingSource(std::string file) : bytes(std::move(file)) {}
  std::string name() const override { return "counted"; }
  uint64_t size() const override { return bytes.size(); }
  std::string read(uint64_t offset, size_t length) const override {
    types.push_back(bytes.substr(offset, 4));
    return bytes.substr(offset, length);
  }
  std::string bytes;
  mutable std::vector<std::string> types;
};

std::vector<Record> all_records(const Merge& merge) {
  std::vector<Record> records;
  merge.run([&](Record record) { records.push_back(std::move(record)); });
  return records;
}

}  // namespace

TEST_CASE("set operations agree with a naive model for every pairing of forms") {
  std::mt19937 random(1);
  for (const uint32_t width : kWidths) {
    for (int round = 0; round < 8; ++round) {
      List a, b, both, either, only;
      const uint32_t rarity = round < 4 ? 3 : 200;
      for (uint32_t i = 0; i < width; ++i) {
        const bool in_a = random() % rarity == 0 || i + 1 == width, in_b = random() % 3 == 0;
        if (in_a) a.push_back(i);
        if (in_b) b.push_back(i);
        if (in_a && in_b) both.push_back(i);
        if (in_a || in_b) either.push_back(i);
        if (in_a && !in_b) only.push_back(i);
      }
      const Row x(width, a, round % 2 == 0 ? Row::Form::kList : Row::Form::kBitmap);
      const Row y(width, b, round % 4 < 2 ? Row::Form::kList : Row::Form::kBitmap);
      REQUIRE(x.is_list() == (round % 2 == 0));
      REQUIRE(
          ((x & y).to_list() == both && (x | y).to_list() == either && (x - y).to_list() == only));
      REQUIRE(count_common(x, y) == both.size());
      REQUIRE((x.contains(width - 1) && !x.contains(width)));
    }
  }
}

TEST_CASE("a row takes the form that the paper's cost model prefers") {
  // At H = 400 a carrier takes 9 bits: 44 of them take 396, and 45 take 405.
  List carriers;
  while (carriers.size() < 44) carriers.push_back(carriers.size());
  REQUIRE(Row(400, carriers).is_list());
  carriers.push_back(399);
  REQUIRE_FALSE(Row(400, carriers).is_list());
  REQUIRE_THROWS_AS(Row(4, {2, 2}), Error);
  REQUIRE_THROWS_AS(Row(4, {4}), Error);
  REQUIRE_THROWS_AS(Row::from_words(4, {16}), Error);
  REQUIRE_THROWS_AS(Row(4) & Row(5), Error);
}

TEST_CASE("rows and counts come back in every profile, in any order of asking", "[slow]") {
  for (const uint32_t width : kWidths) {
    const naive::Matrix matrix(width, width, width > 1000 ? 6 : 30,
                               width % 2 == 1 || width > 1000 ? 1 : 0);
    for (const Profile profile : naive::kProfiles) {
      const MatrixReader reader = naive::open(matrix.write(profile));
      REQUIRE(reader.samples() == matrix.samples);
      Block block = reader.block(0);
      for (const size_t number : {3, 5, 0, 1, 4, 2}) {
        const naive::Site& site = matrix.sites[number];
        REQUIRE(block.genotypes(number) == matrix.record(number).genotypes);
        REQUIRE(block.carrier_count(number, 0) == site.with(1).size());
        REQUIRE(block.called_count(number) ==
                std::ranges::count_if(site.slots, [](int allele) { return allele >= 0; }));
      }
    }
  }
}

TEST_CASE("a stream gives the same records, and is never silently short") {
  const naive::Matrix matrix(2, 9, 40, 0);
  const std::string file = matrix.write(Profile::kCompact);
  const auto read = [&](const std::string& bytes) {
    std::istringstream in(bytes);
    MatrixStream stream(in);
    size_t number = 0;
    while (auto block = stream.next()) {
      for (const Record& record : block->records()) {
        REQUIRE(record.genotypes == matrix.record(number++).genotypes);
      }
    }
    return number;
  };
  REQUIRE(read(file) == 40);
  REQUIRE(broken_rule([&] { read(file.substr(0, file.size() - 1)); }) == "truncated");
}

TEST_CASE("the writer refuses records that no reader would accept") {
  const auto write = [](void (*spoil)(Record&)) {
    Record record{"c", 1, ".", "A", "C", {2, {Row(4, {1})}}};
    spoil(record);
    encode_block({record}, 2, Profile::kDirect);
  };
  REQUIRE_NOTHROW(write([](Record&) {}));
  REQUIRE_THROWS_AS(write([](Record& r) { r.alt = "C,G"; }), Error);
  REQUIRE_THROWS_AS(write([](Record& r) { r.genotypes.ploidy = 1; }), Error);
  REQUIRE_THROWS_AS(write([](Record& r) { r.genotypes.missing = Row(4, {1}); }), Error);
  REQUIRE_THROWS_AS(write([](Record& r) { r.genotypes.absent = Row(4, {2}); }), Error);
  REQUIRE_THROWS_AS(write([](Record& r) { r.genotypes.leading_mark = Row(4, {3}); }), Error);
  REQUIRE_THROWS_AS(write([](Record& r) { r.text.samples = ":1"; }), Error);
}

TEST_CASE("a region finds what overlaps it, and a frequency reads no row") {
  const naive::Matrix matrix(3, 5, 100, 2);
  const auto source = std::make_shared<CountingSource>(matrix.write(Profile::kCompact));
  const MatrixReader reader{Container(source)};
  std::mt19937 random(3);
  for (int round = 0; round < 100; ++round) {
    std::vector<Region> regions;
    for (int i = 0; i < 3; ++i) {
      const uint64_t first = random() % 1100;
      regions.push_back({random() % 2 == 0 ? "a" : "b", first, first + random() % 30});
    }
    std::vector<uint64_t> expected, found;
    for (const naive::Site& site : matrix.sites) {
      if (std::ranges::any_of(regions, [&](const Region& region) {
            return region.contig == site.contig && site.position <= region.last &&
                   site.position + site.span > region.first;
          })) {
        expected.push_back(site.position);
      }
    }
    for_each_record(reader, RegionSet(regions),
                    [&](Block& block, size_t record) { found.push_back(block.position(record)); });
    REQUIRE(found == expected);
  }
  source->types.clear();
  for_each_record(reader, RegionSet({{"a", 1, 1}}),
                  [](Block& block, size_t record) { block.carrier_count(record, 0); });
  REQUIRE(source->types == std::vector<std::string>{"BLCK", "SITE", "CNTS"});
}

TEST_CASE("filters agree with a naive matrix") {
  for (const size_t samples : {21, 22, 63, 65, 255, 257, 65535, 65537}) {
    const naive::Matrix matrix(samples, samples, samples > 1000 ? 5 : 30, samples < 30 ? 0 : 1);
    const MatrixReader reader = naive::open(matrix.write(naive::kProfiles[samples % 3]));
    AlleleFinder finder(reader);
    std::mt19937 random(4);
    for (int round = 0; round < (samples > 1000 ? 2 : 40); ++round) {
      std::vector<const naive::Site*> sites;
      std::vector<std::string> names;
      for (int i = 0; i < 4; ++i) {
        const naive::Site& site =
            *sites.emplace_back(&matrix.sites[random() % matrix.sites.size()]);
        names.push_back(site.contig + ":" + std::to_string(site.position) + ":" +
                        std::string(site.span, 'a') + ":C");
      }
      const auto hits = finder.find(names);
      const bool by_sample = round % 2 == 1;
      const Carriers got =
          filter(finder, {{hits[0]}, {hits[1], hits[2]}, {hits[3]}, by_sample}).matches;
      List expected;
      for (uint32_t column = 0; column < samples * got.ploidy; ++column) {
        const auto has = [&](int site, int least, int most) {
          bool found = false;
          for (uint32_t slot = 0; slot < 3; ++slot) {
            const int allele = sites[site]->at(column / got.ploidy, slot);
            found |=
                (by_sample || slot == column % got.ploidy) && allele >= least && allele <= most;
          }
          return found;
        };
        if (has(0, 1, 1) && (has(1, 1, 1) || has(2, 1, 1)) && has(3, 0, 9) && !has(3, 1, 1) &&
            !has(3, -1, -1)) {
          expected.push_back(column);
        }
      }
      REQUIRE(got.haplotypes.to_list() == expected);
    }
  }
}

TEST_CASE("a filter starts with the rarest allele, and stops when nothing is left") {
  StringSink sink;
  MatrixWriter writer(sink, {{"A", "B"}});
  writer.add({"c", 1, "common", "A", "C", {2, {Row(4, {0, 1, 2})}}});
  writer.add({"c", 2, "left;rs1", "A", "C", {2, {Row(4, {0})}}});
  writer.add({"c", 3, "right", "A", "C", {2, {Row(4, {1})}}});
  writer.add(
      {"c", 4, "unphased", "A", "C", {.ploidy = 2, .alleles = {Row(4, {1})}, .phased = false}});
  writer.finish();
  const MatrixReader reader = naive::open(sink.bytes);
  AlleleFinder finder(reader);
  const auto all = [&](const std::vector<std::string>& names) {
    return filter(finder, {finder.find(names)});
  };
  const FilterAnswer in_trans = all({"common", "left", "right"});
  REQUIRE((in_trans.matches.haplotypes.empty() && in_trans.doubtful.empty()));
  REQUIRE(in_trans.names_read == 2);
  REQUIRE(all({"rs1", "unphased"}).doubtful.to_list() == List{0});
  REQUIRE(all({"common", "unphased"}).doubtful.empty());
  REQUIRE(finder.suggest("rihgt") == "right");
  REQUIRE(finder.suggest("chrc:3:A:G") == "c:3:A:C");
  REQUIRE(nearest_name("7", std::vector<std::string>{"17", "chr1", "chr7"}) == "chr7");
}

TEST_CASE("groups and the paper's table count as the naive matrix does") {
  const naive::Matrix matrix(5, 200, 40, 2);
  const MatrixReader reader = naive::open(matrix.write(Profile::kCompact));
  SampleGroup group({150, 3, 3, 64}, 200);
  uint64_t hybrid = 0, number = 0;
  for_each_record(reader, {}, [&](Block& block, size_t record) {
    const naive::Site& site = matrix.sites[number++];
    uint32_t carriers = 0, called = 0;
    for (const uint32_t column : {6, 7, 128, 129, 300, 301}) {
      carriers += site.slots[column] == 1;
      called += site.slots[column] >= 0;
    }
    const Genotypes calls = block.genotypes(record);
    REQUIRE((group.carrier_count(calls, 0) == carriers && group.called_count(calls) == called));
    for (int allele = 1; allele <= site.alleles; ++allele) {
      hybrid += std::min<size_t>(400, 9 * site.with(allele).size());
    }
  });
  const MatrixStats stats = matrix_stats(reader);
  REQUIRE(stats.haplotypes == 400);
  REQUIRE(stats.small.hybrid_bits + stats.structural.hybrid_bits == hybrid);
  const uint64_t long_sites = std::ranges::count(matrix.sites, 95U, &naive::Site::span);
  REQUIRE(stats.structural.sites == long_sites);
}

TEST_CASE("splitting a matrix by samples or by records, and merging, gives it back") {
  const naive::Matrix matrix(6, 70, 40, 0);
  const auto part = [&](std::optional<List> samples, size_t first, size_t step) {
    const Edit edit({.samples = std::move(samples)}, 70);
    MatrixHeader header = with_vcf_text({matrix.samples});
    edit.apply(header);
    StringSink sink;
    MatrixWriter writer(sink, header);
    for (size_t i = first; i < 40; i += step) {
      Record record = matrix.record(i);
      edit.apply(record);
      writer.add(std::move(record));
    }
    writer.finish();
    return naive::open(sink.bytes);
  };
  List rest, reversed;
  for (uint32_t i = 2; i < 70; ++i) rest.push_back(i);
  for (uint32_t i = 70; i-- > 0;) reversed.push_back(i);
  for (const Merge& merge : {Merge({part(List{0, 1}, 0, 1), part(rest, 0, 1)}),
                             Merge({part({}, 1, 2), part(reversed, 0, 2)})}) {
    REQUIRE(merge.header().samples == matrix.samples);
    const std::vector<Record> records = all_records(merge);
    REQUIRE(records.size() == 40);
    for (size_t i = 0; i < 40; ++i) REQUIRE(records[i].genotypes == matrix.record(i).genotypes);
  }
  REQUIRE_THROWS_AS(Merge({part(List{0, 1}, 0, 1), part(List{1, 2}, 0, 1)}), Error);
  REQUIRE_THROWS_AS(all_records(Merge({part(List{0}, 0, 1), part(List{1}, 0, 2)})), Error);
  REQUIRE_THROWS_AS(all_records(Merge({part({}, 0, 1), part({}, 0, 2)})), Error);
}

TEST_CASE("an allele's type and span follow the specification") {
  const auto described = [](const std::string& ref, const std::string& alt,
                            const std::string& info) {
    Record record{"c", 100, ".", ref, alt};
    record.text.info = info;
    describe(record);
    return std::pair(record.types.at(0), record.span);
  };
  using enum AlleleType;
  using Both = std::pair<AlleleType, uint64_t>;
  REQUIRE(described("AC", "aT", ".") == Both(kSnv, 2));
  REQUIRE(described("AC", "GT", ".") == Both(kOther, 2));
  REQUIRE(described("A", "A" + std::string(49, 'C'), ".") == Both(kIndel, 1));
  REQUIRE(described("A", "A" + std::string(50, 'C'), ".") == Both(kStructural, 1));
  REQUIRE(described("A", "C", "SVTYPE=INS") == Both(kStructural, 1));
  REQUIRE(described("A", "<DEL>", "CIEND=1,500;END=103;SVLEN=-6") == Both(kStructural, 7));
  REQUIRE(described("A", "<INS>", "SVLEN=60") == Both(kStructural, 1));
  REQUIRE(described("A", "A[d:500[", "END=500") == Both(kStructural, 1));
  REQUIRE(described("A", "<NON_REF>", "END=120") == Both(kOther, 21));
}
