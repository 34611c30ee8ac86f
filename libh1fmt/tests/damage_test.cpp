// Every flipped bit and every cut of small files: what is refused, and what is recovered.
#include <algorithm>
#include <sstream>

#include "graph_samples.hpp"
#include "h1fmt/dual.hpp"
#include "testing.hpp"

using namespace h1fmt;

namespace {

constexpr std::initializer_list<Profile> kProfiles = {Profile::kDirect, Profile::kCompact,
                                                      Profile::kArchive};
constexpr uint32_t kBlocks = 3;
const Paths kPaths = {{0, 2, 6}, {0, 4, 6}, {7, 3, 1}};

/// Block b has one record, at position 10 * (b + 1), and haplotype b carries its allele.
void add_matrix(ContainerWriter& out, Profile profile) {
  MatrixWriter writer(out, {{"a", "b"}, "#CHROM"}, profile);
  for (uint32_t block = 0; block < kBlocks; ++block) {
    Record record{"chr1", 10 * (block + 1), "rs1", "A", "C"};
    record.genotypes.ploidy = 2;
    record.genotypes.alleles = {Row(4, {block})};
    record.text = {.info = "DP=7", .format = "GT:DP", .samples = ":3\t:4"};
    writer.add(record);
    writer.flush();
  }
  writer.finish();
}

template <class Fill>
std::string file_of(FileKind kind, Profile profile, Fill fill) {
  StringSink sink;
  ContainerWriter out(sink, {kind, profile});
  fill(out, profile);
  out.finish();
  return sink.bytes;
}

std::string matrix_file(Profile profile) { return file_of(FileKind::kMatrix, profile, add_matrix); }

std::string graph_file(Profile profile) {
  return file_of(FileKind::kPaths, profile, [](ContainerWriter& out, Profile chosen) {
    write_graph(out, graph_of(4, kPaths), {}, source_of(kPaths),
                {.profile = chosen, .batch_paths = 1});
  });
}

std::string dual_file(Profile profile) {
  return file_of(FileKind::kPaths, profile, [](ContainerWriter& out, Profile chosen) {
    add_matrix(out, chosen);
    const MatrixReader matrix(Container(open_memory(matrix_file(chosen))));
    DualGraph(Cohort(matrix), {}).write(out, {chosen});
  });
}

/// Reads as a user does, with no pass over the checksums first.
void read_whole(const std::string& bytes) {
  const Container file(open_memory(bytes));
  if (MatrixReader::holds_matrix(file)) {
    const MatrixReader matrix(file);
    matrix.header();
    for (size_t block = 0; block < matrix.index().size(); ++block) matrix.block(block).records();
  }
  if (file.header().kind == FileKind::kPaths) GraphReader(file).validate();
  if (DualGraph::is_in(file)) validate_dual(file);
}

void read_checksums(const std::string& bytes) {
  const Container file(open_memory(bytes));
  for (const SectionEntry& entry : file.sections()) file.read(entry);
}

void read_stream(const std::string& bytes) {
  std::istringstream in(bytes);
  for (SectionStream stream(in); stream.next();) continue;
}

bool is_corrupt(void (*read)(const std::string&), const std::string& bytes) {
  try {
    read(bytes);
  } catch (const Error& error) {
    return error.kind() == ErrorKind::kCorrupt && !error.rule().empty();
  }
  return false;
}

std::string flipped_bit(std::string bytes, size_t bit) {
  bytes[bit / 8] = static_cast<char>(bytes[bit / 8] ^ 1 << bit % 8);
  return bytes;
}

/// A damaged file, and the bytes of the sound one that it lacks.
struct Damage {
  std::string bytes;
  uint64_t begin, end;

  bool hits(const SectionEntry& entry) const {
    return begin < entry.offset + entry.size_on_disk() && entry.offset < end;
  }
};

/// Cuts, flips and lost stretches, at every `stride` bytes.
std::vector<Damage> damages_of(const std::string& file, size_t stride) {
  std::vector<Damage> all;
  for (size_t at = 0; at < file.size(); at += stride) {
    all.push_back({file.substr(0, at), at, file.size()});
    all.push_back({flipped_bit(file, 8 * at + at % 8), at, at + 1});
    std::string blotted = file;
    for (size_t i = at; i < std::min(at + 200, file.size()); ++i) blotted[i] ^= '\xff';
    all.push_back({blotted, at, at + 200});
  }
  return all;
}

std::vector<uint64_t> positions_in(const std::string& bytes) {
  const MatrixReader matrix{Container(open_memory(bytes))};
  std::vector<uint64_t> positions;
  for (size_t block = 0; block < matrix.index().size(); ++block) {
    const Record record = matrix.block(block).record(0);
    const auto carrier = static_cast<uint32_t>(record.position / 10 - 1);
    REQUIRE((record.genotypes.alleles == std::vector{Row(4, {carrier})} &&
             record.text.samples == ":3\t:4"));
    positions.push_back(record.position);
  }
  return positions;
}

void check_matrix_recovery(const Container& sound, const Damage& damage) {
  std::vector<uint64_t> whole = {10, 20, 30}, lost;
  uint64_t position = 0;
  bool has_header = true, has_index = true;
  for (const SectionEntry& entry : sound.sections()) {
    position += entry.type == "BLCK" ? 10 : 0;
    if (damage.hits(entry) && entry.type == "HEAD") has_header = false;
    if (damage.hits(entry) && entry.type == "INDX") has_index = false;
    if (entry.type == "INDX") break;
    if (damage.hits(entry) && std::erase(whole, position) > 0) lost.push_back(position);
  }
  StringSink sink;
  const Salvage salvage = salvage_sections(open_memory(damage.bytes));
  if (damage.hits(sound.require("SMPL"))) {
    REQUIRE_THROWS_AS(recover_matrix(salvage, sink), Error);
    return;
  }
  const MatrixLoss loss = recover_matrix(salvage, sink);
  REQUIRE(positions_in(sink.bytes) == whole);
  REQUIRE(loss.header_text == !has_header);
  std::vector<uint64_t> named;
  for (const BlockSummary& block : loss.blocks) named.push_back(block.ranges[0].first);
  REQUIRE((named == lost || (!has_index && loss.index && std::ranges::includes(lost, named))));
  if (has_index || salvage.directory) REQUIRE(loss.complete() == (lost.empty() && has_header));
}

void check_graph_recovery(const Container& sound, const Damage& damage) {
  StringSink sink;
  ContainerWriter out(sink, {FileKind::kPaths});
  const Salvage salvage = salvage_sections(open_memory(damage.bytes));
  const auto hits = [&](const char* type) {
    return sound.find(type) != nullptr && damage.hits(*sound.find(type));
  };
  if (hits("GRPH")) {
    REQUIRE_THROWS_AS(recover_graph(salvage, out), Error);
    return;
  }
  Paths whole, saved;
  std::vector<std::string> lost;
  for (const SectionEntry& entry : sound.sections()) {
    if (entry.type != "PATH" || hits("PLST")) continue;
    const size_t path = whole.size() + lost.size();
    if (damage.hits(entry) || hits("BOOK")) {
      lost.push_back("p" + std::to_string(path));
    } else {
      whole.push_back(kPaths[path]);
    }
  }
  const GraphRecovery recovery = recover_graph(salvage, out);
  out.finish();
  GraphReader reader{Container(open_memory(sink.bytes))};
  reader.validate();
  reader.path_source()([&](auto&, auto steps) { saved.emplace_back(steps.begin(), steps.end()); });
  REQUIRE(saved == whole);
  REQUIRE(recovery.lost_paths == lost);
  REQUIRE(recovery.complete() == (whole == kPaths && !hits("GSEQ") && !hits("GTXT")));
}

}  // namespace

TEST_CASE("every flipped bit and every cut is corrupt", "[slow]") {
  for (const Profile profile : kProfiles) {
    for (const std::string& file :
         {matrix_file(profile), graph_file(profile), dual_file(profile)}) {
      read_whole(file);
      read_stream(file);
      std::vector<size_t> missed_bits, missed_cuts;
      for (size_t bit = 0; bit < 8 * file.size(); ++bit) {
        const std::string damaged = flipped_bit(file, bit);
        // The slower readers meet the same checksums, so a sample of the bits does for them.
        if (!is_corrupt(read_checksums, damaged) ||
            (bit % 7 == 0 && !is_corrupt(read_stream, damaged)) ||
            (bit % 101 == 0 && !is_corrupt(read_whole, damaged))) {
          missed_bits.push_back(bit);
        }
      }
      for (size_t size = 0; size < file.size(); ++size) {
        const std::string cut = file.substr(0, size);
        if (!is_corrupt(read_whole, cut) || !is_corrupt(read_stream, cut))
          missed_cuts.push_back(size);
      }
      CAPTURE(profile, file.size(), missed_bits, missed_cuts);
      CHECK(missed_bits.empty());
      CHECK(missed_cuts.empty());
    }
  }
}

TEST_CASE("recovery saves just the blocks and batches that the damage spared", "[slow]") {
  for (const Profile profile : kProfiles) {
    const size_t stride = profile == Profile::kDirect ? 7 : 47;
    for (const std::string& file :
         {matrix_file(profile), dual_file(profile), graph_file(profile)}) {
      const Container sound(open_memory(file));
      const auto check =
          MatrixReader::holds_matrix(sound) ? check_matrix_recovery : check_graph_recovery;
      for (const Damage& damage : damages_of(file, stride)) {
        CAPTURE(profile, file.size(), damage.begin, damage.end);
        check(sound, damage);
      }
    }
  }
}

TEST_CASE("recovery never joins the start of one block to the end of another") {
  const std::string file = matrix_file(Profile::kDirect);
  std::vector<uint64_t> rows;
  const Container sound(open_memory(file));
  for (const SectionEntry& entry : sound.sections()) {
    if (entry.type == "ROWS") rows.push_back(entry.offset);
  }
  StringSink sink;
  recover_matrix(salvage_sections(open_memory(file.substr(0, rows[0] + 1) + file.substr(rows[1]))),
                 sink);
  CHECK(positions_in(sink.bytes) == std::vector<uint64_t>{30});
}
