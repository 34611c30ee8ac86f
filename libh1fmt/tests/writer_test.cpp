// What the matrix's writer makes of its caller's edits and mistakes.
#include <string>
#include <vector>

#include "h1fmt/edit.hpp"
#include "h1fmt/fields.hpp"
#include "testing.hpp"

using namespace h1fmt;
using enum AlleleType;

namespace {

Record stored(Record record, size_t samples = 0) {
  return Block(encode_block({std::move(record)}, samples, Profile::kCompact), samples).record(0);
}

template <class Action>
ErrorKind failure(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.kind();
  }
  return ErrorKind{};
}

}  // namespace

TEST_CASE("an edited record gets a new span and new types, unless its caller set them") {
  const Record snv =
      stored({.contig = "c", .position = 10, .ref = "A", .alt = "C", .text_hash = 7});
  REQUIRE(snv.text_hash == 0);
  Record edited = snv;
  edited.ref = "ACGT";
  edited.alt = "A,ACGA";
  REQUIRE((stored(edited).span == 4 && stored(edited).types == std::vector{kIndel, kSnv}));
  edited.span = 9;
  REQUIRE((stored(edited).span == 9 && stored(edited).types == std::vector{kIndel, kSnv}));
  edited.types = {kOther, kStructural};
  REQUIRE(stored(edited).types == std::vector{kOther, kStructural});
  edited = snv;
  edited.text.info = "END=30";
  REQUIRE(stored(edited).span == 21);

  Record bare = stored({"c", 10, ".", "ACGT", "A"});
  Edit({.drops_sequences = true}, 0).apply(bare);
  bare = stored(bare);
  bare.text.info = "AF=0.5";
  bare = stored(bare);
  REQUIRE((bare.ref == "N" && bare.span == 4 && bare.types == std::vector{kIndel}));
}

TEST_CASE("a writer refuses a block of another width, and finishes once") {
  const EncodedBlock block =
      encode_block({{"c", 1, ".", "A", "C", {2, {Row(4, {3})}}}}, 2, Profile::kCompact);
  StringSink narrow, sink;
  REQUIRE(failure([&] { MatrixWriter(narrow, {{"A"}}).add_block(block); }) == ErrorKind::kUsage);

  ContainerWriter container(sink, {});
  MatrixWriter writer(container, {{"A", "B"}}, Profile::kCompact);
  writer.add_block(block);
  for (int i = 0; i < 2; ++i) writer.finish();
  for (int i = 0; i < 2; ++i) container.finish();
  REQUIRE(failure([&] { writer.add_block(block); }) == ErrorKind::kUsage);
  REQUIRE(failure([&] { container.add(block.sections[0]); }) == ErrorKind::kUsage);
  const MatrixReader reader{Container(open_memory(sink.bytes))};
  REQUIRE((reader.index().size() == 1 && reader.container().header().minor == 0));
  REQUIRE(failure([&] { MatrixWriter(narrow, {{"A"}}).copy_block(reader, 0); }) ==
          ErrorKind::kUsage);
}

TEST_CASE("a writer refuses what is over a reader's limits, or against its rules") {
  std::vector<Record> records;
  for (const uint32_t ploidy : {3400, 3401}) {
    records.push_back({"c", 1, ".", "A", "C", {ploidy, {Row(10000 * ploidy, {0})}}});
  }
  REQUIRE(failure([&] { encode_block(records, 10000, Profile::kCompact); }) ==
          ErrorKind::kUnsupported);
  const Record two{.contig = "c", .alt = "C,G", .span = 1, .types = {kSnv}};
  REQUIRE(failure([&] { stored(two); }) == ErrorKind::kUsage);
}

TEST_CASE("a FORMAT key is read as numbers, for the samples that were chosen") {
  Record record{"c", 1, ".", "A", "C", {1, {Row(4, {1})}}};
  record.text = {.format = "GT:AD:DS", .samples = ":3,-4:0.25\t\t:.,60.0,7:1e-3\t:NA:."};
  Block block(encode_block({record}, 4, Profile::kCompact), 4);
  using Integers = FieldNumbers<int32_t>;
  const int32_t missing = Integers::missing(), end = Integers::end();
  Integers depths;
  read_field(block.record(0), 4, format_place(record.text.format, "AD"), depths);
  REQUIRE((depths.width == 3 && depths.is_irregular));
  REQUIRE(depths.values ==
          std::vector{3, -4, end, missing, end, end, missing, 60, 7, missing, end, end});

  block.choose({{{2, 0, 1}}, {{"DS"}}});
  const Record chosen = block.record(0);
  REQUIRE((chosen.text.format == "DS" && chosen.text.samples == "1e-3\t0.25\t."));
  REQUIRE(chosen.genotypes.alleles[0] == Row(3, {2}));
  FieldNumbers<double> doses;
  read_field(chosen, 3, 0, doses);
  REQUIRE((doses.values[0] == 0.001 && doses.values[1] == 0.25 && !doses.is_irregular));
}
