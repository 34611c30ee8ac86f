// A graph that does not belong to the rows beside it is refused.
#include "h1fmt/dual.hpp"

#include "testing.hpp"

using namespace h1fmt;

namespace {

/// Two neighbouring SNVs, each on the given haplotype of one diploid sample.
std::vector<Record> snvs(uint32_t first_carrier, uint32_t second_carrier,
                         const char* contig = "c") {
  std::vector<Record> records;
  for (const uint32_t carrier : {first_carrier, second_carrier}) {
    Record& record = records.emplace_back(Record{contig, 5 + records.size(), ".", "A", "C"});
    record.genotypes.ploidy = 2;
    record.genotypes.alleles = {Row(2, {carrier})};
  }
  return records;
}

Container file_of(const std::vector<Record>& records, const DualGraph* dual, Profile profile) {
  StringSink sink;
  ContainerWriter out(sink, {dual != nullptr ? FileKind::kPaths : FileKind::kMatrix, profile});
  MatrixWriter writer(out, {{"S"}}, profile);
  for (const Record& record : records) writer.add(record);
  writer.finish();
  if (dual != nullptr) dual->write(out, {profile});
  out.finish();
  return Container(open_memory(sink.bytes));
}

/// The rule that these rows break beside the graph of `snvs(0, 1)`.
std::string fault_with(const std::vector<Record>& rows, Profile profile) {
  const DualGraph dual(Cohort(MatrixReader(file_of(snvs(0, 1), nullptr, profile))), {});
  return broken_rule([&] { validate_dual(file_of(rows, &dual, profile)); });
}

}  // namespace

TEST_CASE("the map, the edges and stored paths are checked against the rows") {
  for (const Profile profile : {Profile::kDirect, Profile::kCompact}) {
    CHECK(fault_with(snvs(0, 1), profile).empty());
    CHECK(fault_with({snvs(0, 1)[0]}, profile) == "allele-map");
    CHECK(fault_with(snvs(0, 1, "other"), profile) == "allele-map");
    CHECK(fault_with(snvs(0, 0), profile) == "dual-paths");
  }
  CHECK(fault_with(snvs(1, 0), Profile::kDirect) == "dual-paths");
  CHECK(fault_with(snvs(1, 0), Profile::kCompact).empty());
}

TEST_CASE("every name comes back from its escaped form") {
  CHECK(escape_name("*a b#%*", "#") == "%2Aa%20b%23%25*");
  for (int byte = 0; byte < 256; ++byte) {
    const std::string name = {static_cast<char>(byte), '4', '1', static_cast<char>(byte)};
    CHECK(unescape_name(escape_name(name)) == name);
  }
}
