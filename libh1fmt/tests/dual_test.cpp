// A graph that does not belong to the rows beside it is refused.
#include "h1fmt/dual.hpp"

#include "h1fmt/dual_parts.hpp"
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

TEST_CASE("a graph in parts is read as one") {
  std::vector<Record> records = snvs(0, 1, "a");
  for (const Record& record : snvs(1, 1, "b")) records.push_back(record);
  const MatrixReader matrix(file_of(records, nullptr, Profile::kDirect));
  for (const Profile second : {Profile::kDirect, Profile::kCompact}) {
    StringSink sink;
    ContainerWriter out(sink, {FileKind::kPaths, Profile::kDirect});
    MatrixWriter writer(out, {{"S"}}, Profile::kDirect);
    for (const Record& record : records) writer.add(record);
    writer.finish();
    DualOptions options;
    for (const std::string contig : {"a", "b"}) {
      const DualGraph part(Cohort(matrix, selection_of_contigs({contig})), options);
      out.add(part_section({contig}));
      part.write(out, {contig == "a" ? Profile::kDirect : second});
      options.nodes_before += part.graph().node_count();
    }
    out.finish();

    const Container file(open_memory(sink.bytes));
    const DualGraph whole(file);
    GraphReader reader(file);
    reader.validate();
    CHECK(reader.graph().names == whole.graph().names);
    CHECK(reader.graph().edges == whole.graph().edges);
    CHECK(reader.graph_with_sequences().sequences == whole.graph().sequences);
    CHECK(reader.bases() == whole.graph().sequences.text.size());
    CHECK(reader.text().links == whole.graph().edges);
    CHECK(reader.stores_paths() == (second == Profile::kDirect));
    CHECK(reader.paths().size() == (reader.stores_paths() ? whole.path_count() : 0));

    std::map<uint32_t, std::vector<uint32_t>> on_node;
    std::map<Edge, std::vector<uint32_t>> on_edge;
    uint32_t number = 0;
    whole.paths()([&](const PathInfo& info, std::span<const Step> steps) {
      if (!reader.stores_paths()) return;
      CHECK(reader.paths()[number] == info);
      CHECK(std::ranges::equal(reader.steps(number), steps));
      for (size_t i = 0; i < steps.size(); ++i) {
        on_node[node_of(steps[i])].push_back(number);
        if (i > 0) on_edge[Edge{steps[i - 1], steps[i]}.canonical()].push_back(number);
      }
      ++number;
    });
    for (uint32_t node = 0; node < whole.graph().node_count(); ++node) {
      CHECK(reader.paths_on_node(node) == Row(number, on_node[node]));
    }
    for (const Edge edge : whole.graph().edges) {
      CHECK(reader.paths_on_edge(edge.reversed()) == Row(number, on_edge[edge]));
    }
  }
}

TEST_CASE("every name comes back from its escaped form") {
  CHECK(escape_name("*a b#%*", "#") == "%2Aa%20b%23%25*");
  for (int byte = 0; byte < 256; ++byte) {
    const std::string name = {static_cast<char>(byte), '4', '1', static_cast<char>(byte)};
    CHECK(unescape_name(escape_name(name)) == name);
  }
}
