// Tiles give back any text, for any choice of samples and keys, with either set of kernels.
#include <algorithm>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "h1fmt/fields.hpp"
#include "h1fmt/matrix_reader.hpp"
#include "testing.hpp"
#include "tiles/stripe_decoder.hpp"

using namespace h1fmt;

namespace {

/// Depths and likelihoods that follow from the call, with an odd cell now and then.
std::vector<Record> callset(uint32_t seed, uint32_t samples, uint32_t count) {
  static const std::vector<std::string> kOdd = {
      ".",  "",      "-0",         "007",          "1e-05", "0.50",          "1,,2", "NA",
      "+3", ".,4.0", "4294967296", "0.1234567891", "#",     {"\0\1\2\3", 4}, "5:6"};
  std::mt19937 random(seed);
  std::vector<Record> records;
  for (uint32_t number = 0; number < count; ++number) {
    Record record{"c", number + 1, ".", "A", "C"};
    record.text.format = number % 7 == 3 ? "GT:DS:AD" : number % 7 == 5 ? "GT" : "GT:AD:DP:DS:PL";
    std::vector<uint32_t> carriers;
    for (uint32_t sample = 0; sample < samples; ++sample) {
      const bool carries = random() % 5 == 0;
      if (carries) carriers.push_back(2 * sample + 1);
      if (record.text.format == "GT") continue;
      const uint32_t ref = 10 + sample % 9 + random() % 8, alt = carries ? random() % 20 : 0;
      const auto text = [](uint32_t value) { return std::to_string(value); };
      const std::string dose = carries ? "0." + text(1 + 2 * (random() % 5)) : "0";
      std::vector<std::string> cells = {text(ref) + "," + text(alt), text(ref + alt), dose,
                                        text(ref * ref % 97) + ",-" + text(random() % (1 << 22))};
      if (number % 7 == 3) cells = {dose, cells[0]};
      if (random() % 40 == 0) cells[random() % cells.size()] = kOdd[random() % kOdd.size()];
      if (random() % 40 == 0) cells.resize(random() % cells.size());
      if (sample > 0) record.text.samples += '\t';
      for (const std::string& cell : cells) record.text.samples += ":" + cell;
    }
    record.genotypes = {2, {Row(2 * samples, carriers)}};
    records.push_back(std::move(record));
  }
  return records;
}

std::string written(const std::vector<Record>& records, size_t samples, Profile profile) {
  StringSink sink;
  MatrixHeader header;
  while (header.samples.size() < samples)
    header.samples.push_back(std::to_string(header.samples.size()));
  MatrixWriter writer(sink, header, profile);
  for (const Record& record : records) writer.add(record);
  writer.finish();
  return sink.bytes;
}

/// Counts the tiles that are read.
struct TileCounter : Source {
  explicit TileCounter(std::string file) : bytes(std::move(file)) {}
  std::string name() const override { return "counted"; }
  uint64_t size() const override { return bytes.size(); }
  std::string read(uint64_t offset, size_t length) const override {
    tiles += bytes.compare(offset, 4, "TILE") == 0;
    return bytes.substr(offset, length);
  }
  std::string bytes;
  mutable size_t tiles = 0;
};

template <class Number>
void require_same_numbers(const Record& a, const Record& b, size_t samples, size_t place) {
  FieldNumbers<Number> x, y;
  read_field(a, samples, place, x);
  read_field(b, samples, place, y);
  REQUIRE((x.width == y.width && x.is_irregular == y.is_irregular));
  REQUIRE(
      std::ranges::equal(std::as_bytes(std::span(x.values)), std::as_bytes(std::span(y.values))));
}

}  // namespace

TEST_CASE("both sets of kernels give a stripe's text back") {
  for (const uint32_t samples : {1, 7, 33, 100, 1100}) {
    const std::vector<Record> records = callset(samples, samples, samples < 1000 ? 150 : 12);
    std::vector<StripeRecord> given;
    for (const Record& record : records) {
      given.push_back({record.text.format, record.text.samples, record.genotypes});
    }
    const StripeShape shape{static_cast<uint32_t>(records.size()), samples < 1000 ? 64U : 1088U};
    const std::vector<Section> sections = encode_stripe(given, samples, shape.tile_width);
    const auto load = [&](size_t place, const auto& parse) { parse(sections[place].unpack({})); };
    for (const PlaneKernels* kernels : {&PlaneKernels::portable(), &PlaneKernels::fastest()}) {
      StripeDecoder decoder({shape, samples, {}, load},
                            std::make_shared<Chooser>(Choice(), samples), *kernels);
      for (size_t i = 0; i < records.size(); ++i) decoder.expect(i, records[i].text.format);
      for (const Record& record : records) {
        Record back = record;
        back.text.samples.clear();
        decoder.read(back);
        spell_fields(back);
        REQUIRE(back.text.samples == record.text.samples);
      }
    }
  }
}

TEST_CASE("a choice gets from tiles what it gets from a table, and reads only its own") {
  constexpr uint32_t kSamples = 2100;
  const std::vector<Record> records = callset(1, kSamples, 30);
  const auto source = std::make_shared<TileCounter>(written(records, kSamples, Profile::kCompact));
  const MatrixReader reader{Container(source)};
  REQUIRE((source->bytes[9] == 1 && reader.index().size() == 1));
  Block tiled = reader.block(0);
  Block table(encode_block(records, kSamples, Profile::kDirect), kSamples);
  REQUIRE(tiled.field_layout() == FieldLayout::kTiles);
  REQUIRE(tiled.records({.sample_text = false})[4].genotypes == table.genotypes(4));
  REQUIRE(source->tiles == 0);

  const std::vector<std::pair<Choice, size_t>> choices = {{{}, 3},
                                                          {{{{2099}}}, 1},
                                                          {{{{2050, 3}}, {{"DP", "GT"}}}, 2},
                                                          {{std::nullopt, {{"DS"}}}, 3},
                                                          {{std::nullopt, {{"GT"}}}, 0},
                                                          {{{{5}}, {{"none"}}}, 0}};
  for (const auto& [choice, tiles] : choices) {
    source->tiles = 0;
    tiled.choose(choice);
    table.choose(choice);
    const size_t samples = choice.samples ? choice.samples->size() : kSamples;
    for (const size_t number : {0, 3, 4, 5, 17, 29}) {
      const Record expected = table.record(number);
      Record record = tiled.record(number, {.planes = true});
      for (size_t place = 1; place < split(expected.text.format, ':').size(); ++place) {
        require_same_numbers<int32_t>(record, expected, samples, place);
        require_same_numbers<float>(record, expected, samples, place);
      }
      spell_fields(record);
      REQUIRE((record.text == expected.text && record.genotypes == expected.genotypes));
    }
    REQUIRE(source->tiles == tiles);
    REQUIRE(tiled.record(1).text == table.record(1).text);
  }

  std::istringstream in(source->bytes);
  MatrixStream stream(in);
  REQUIRE(stream.next()->records()[29].text == records[29].text);
  REQUIRE(!stream.next());
}

TEST_CASE("following a few haplotypes through sorted rows gives their calls") {
  const std::vector<Record> records = callset(2, 200, 40);
  for (const Profile profile : {Profile::kCompact, Profile::kArchive}) {
    std::vector<Record> bare = records;
    for (Record& record : bare) {
      record.text = {};
      Row& row = record.genotypes.alleles[0];
      if (record.position % 3 == 0) row = Row::full(400) - row;
    }
    Block block(encode_block(bare, 200, profile), 200);
    const std::vector<uint32_t> samples = {199, 0, 77};
    block.choose({samples});
    for (size_t number = 0; number < bare.size(); ++number) {
      const Row row = block.record(number).genotypes.alleles[0];
      for (uint32_t slot = 0; slot < 6; ++slot) {
        REQUIRE(row.contains(slot) ==
                bare[number].genotypes.alleles[0].contains(2 * samples[slot / 2] + slot % 2));
      }
    }
  }
}

TEST_CASE("a record that is read in place keeps nothing of the last") {
  for (const uint32_t samples : {3U, 400U}) {
    std::vector<Record> records = callset(9, samples, 60);
    std::mt19937 random(samples);
    for (Record& record : records) {
      if (random() % 2 == 0) record.id = "rs" + std::to_string(random());
      // Keys that come and go, and cells around the sizes at which copying changes its way.
      record.text.info = "DP=" + std::to_string(random() % 2000);
      for (const size_t length : {15, 17, 33, 4050, 5000}) {
        if (random() % 3 == 0)
          record.text.info += ";K" + std::string(length % 40, 'k') + "=" + std::string(length, 'v');
      }
    }
    const MatrixReader reader{
        Container(std::make_shared<TileCounter>(written(records, samples, Profile::kCompact)))};
    Block block = reader.block(0);
    REQUIRE(block.field_layout() == (samples == 3 ? FieldLayout::kTable : FieldLayout::kTiles));
    Record found;
    for (size_t round = 0, number = 0; round < 200; ++round) {
      number = random() % 4 == 0 ? random() % records.size() : (number + 1) % records.size();
      block.read(number, found, {.id = false, .genotypes = round % 2 == 0, .sample_text = false});
      REQUIRE((found.id == "." && found.text.samples.empty() && !found.fields));
      block.read(number, found, {.planes = round % 3 == 0});
      if (round % 6 == 0) continue;
      spell_fields(found);
      REQUIRE((found.id == records[number].id && found.text == records[number].text));
      REQUIRE(found.genotypes.alleles == records[number].genotypes.alleles);
    }
  }
}
