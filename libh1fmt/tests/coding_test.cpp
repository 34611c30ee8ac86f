#include <random>
#include <sstream>

#include "base/decimal.hpp"
#include "entropy/byte_codecs.hpp"
#include "entropy/range_coder.hpp"
#include "h1fmt/container.hpp"
#include "tables/field_plan.hpp"
#include "tables/table.hpp"
#include "testing.hpp"

using namespace h1fmt;

namespace {

constexpr Profile kProfiles[] = {Profile::kDirect, Profile::kCompact, Profile::kArchive};

std::string random_cell(std::mt19937_64& random) {
  static const std::vector<std::string> kPieces = {"0",
                                                   "00",
                                                   "1",
                                                   "007",
                                                   "0.50",
                                                   "0.5",
                                                   "12.",
                                                   ".5",
                                                   "1e-05",
                                                   "-",
                                                   "ACGT",
                                                   "ref",
                                                   ",",
                                                   ":",
                                                   ".",
                                                   "\x01\x04",
                                                   "",
                                                   "3.25",
                                                   "18446744073709551616123",
                                                   std::string(1, '\0'),
                                                   "0.000000000000000000001",
                                                   std::string(50, 'x')};
  std::string cell;
  for (uint64_t pieces = random() % 50 == 0 ? 90 : random() % 4; pieces > 0; --pieces) {
    cell += random() % 4 == 0 ? std::to_string(random() >> random() % 64)
                              : kPieces[random() % kPieces.size()];
  }
  return cell;
}

std::string sample_file() {
  StringSink sink;
  ContainerWriter writer(sink, {});
  writer.add(Section::pack("HEAD", std::string(200, 'a'), Codec::kZstd));
  Section extra = Section::pack("xtra", "unknown but optional");
  extra.required = false;
  writer.add(extra);
  writer.add(Section::pack("SMPL", "abc"));
  writer.finish();
  return sink.bytes;
}

/// The kind of error that reading all of `bytes` gives, both ways; they must agree.
int verdict(const std::string& bytes) {
  int by_directory = 0, by_stream = 0;
  try {
    const Container container(open_memory(bytes));
    for (const SectionEntry& entry : container.sections()) container.read(entry);
  } catch (const Error& error) {
    by_directory = static_cast<int>(error.kind());
  }
  try {
    std::istringstream in(bytes);
    for (SectionStream stream(in); stream.next();) continue;
  } catch (const Error& error) {
    by_stream = static_cast<int>(error.kind());
  }
  return by_directory == by_stream ? by_stream : -1;
}

}  // namespace

TEST_CASE("the range coder gives back bits and uniform values at any skew") {
  std::mt19937 random(1);
  for (int round = 0; round < 200; ++round) {
    std::vector<std::array<uint32_t, 3>> events(random() % 300);
    RangeEncoder encoder;
    for (auto& [is_bit, parameter, value] : events) {
      is_bit = random() % 4;
      parameter = round % 3 == 0 ? 65535 : round % 3 == 1 ? 1 + random() % 65535 : 1 + random() % 3;
      value = random() % (is_bit ? 2 : parameter);
      is_bit ? encoder.bit(parameter, value) : encoder.uniform(parameter, value);
    }
    const std::string bytes = encoder.finish();
    RangeDecoder decoder(bytes);
    auto decoded = events;
    for (auto& [is_bit, parameter, value] : decoded) {
      value = is_bit ? decoder.bit(parameter) : decoder.uniform(parameter);
    }
    REQUIRE(decoded == events);
  }
}

TEST_CASE("each byte codec gives back its text") {
  std::mt19937_64 random(2);
  std::string text;
  for (int i = 0; i < 2000; ++i)
    text += i % 9 == 8 ? text.substr(text.size() / 2, 80) : random_cell(random);
  for (const Codec codec : {Codec::kStored, Codec::kZstd, Codec::kTextModel}) {
    std::string packed = text;
    REQUIRE(compress(packed, codec) == codec);
    REQUIRE(expand(packed, codec, text.size(), {}) == text);
    REQUIRE(broken_rule([&] { expand(packed, codec, text.size(), {.section_bytes = 9}); }) ==
            "limit");
  }
}

TEST_CASE("a table gives back every cell, in its row's order") {
  for (uint64_t seed = 0; seed < 30; ++seed) {
    std::mt19937_64 random(seed);
    Table table;
    std::vector<uint32_t> order;
    for (int i = 0; i < 5; ++i) {
      order.push_back(i == 2 ? table.add_integer_column("n") : table.add_text_column("t"));
    }
    std::vector<std::vector<std::pair<uint32_t, std::string>>> rows(seed * seed / 2);
    for (auto& row : rows) {
      if (random() % 10 == 0) std::shuffle(order.begin(), order.end(), random);
      for (const uint32_t column : order) {
        if (random() % 8 == 0) continue;
        const uint64_t number = random() >> random() % 64;
        std::string cell = column == 2 ? std::to_string(number) : random_cell(random);
        if (column == 4 && !row.empty()) cell += ":" + row[0].second;
        column == 2 ? table.put(column, number) : table.put(column, cell);
        row.emplace_back(column, cell);
      }
      table.end_row();
    }
    const Table back = Table::decode(table.encode(kProfiles[seed % 3], {}, 3), rows.size(), {});
    decltype(rows) found(rows.size());
    std::array<size_t, 5> next{};
    for (size_t row = 0; row < rows.size(); ++row) {
      for (const uint32_t column : back.layout(row)) {
        const Column& cells = back.columns()[column];
        const size_t cell = next[column]++;
        found[row].emplace_back(column, cells.is_text ? std::string(cells.string(cell))
                                                      : std::to_string(cells.integer(cell)));
      }
    }
    REQUIRE(found == rows);
  }
}

TEST_CASE("a column that follows from earlier ones costs next to nothing") {
  for (const Profile profile : {Profile::kCompact, Profile::kArchive}) {
    std::mt19937_64 random(3);
    Table table;
    for (const char* name : {"ratio", "a", "b", "word", "sum", "id"}) table.add_text_column(name);
    constexpr size_t kRows = 2000;
    for (size_t row = 0; row < kRows; ++row) {
      const int a = 1 + random() % 5000, b = 5001 + random() % 5000;
      std::string word;
      for (int i = 0; i < 12; ++i) word += "ACGT"[random() % 4];
      table.put(0, std::to_string(static_cast<double>(a) / b));
      table.put(1, std::to_string(a));
      table.put(2, std::to_string(b));
      table.put(3, word);
      table.put(4, std::to_string(a + b));
      table.put(5, std::to_string(b) + ":" + word);
      table.end_row();
    }
    const Table back = Table::decode(table.encode(profile), kRows, {});
    REQUIRE(back.find("a", true)->stored_bytes > kRows);
    for (const char* name : {"ratio", "sum", "id"})
      REQUIRE(back.find(name, true)->stored_bytes < 40);
  }
}

TEST_CASE("every flipped bit and every cut makes a container corrupt") {
  const std::string file = sample_file();
  REQUIRE(verdict(file) == 0);
  REQUIRE(verdict(file + '\0') == 1);
  for (size_t at = 0; at < file.size(); ++at) {
    REQUIRE(verdict(file.substr(0, at)) == 1);
    for (int bit = 0; bit < 8; ++bit) {
      std::string damaged = file;
      damaged[at] = static_cast<char>(damaged[at] ^ (1 << bit));
      REQUIRE(verdict(damaged) == 1);
    }
  }
}

TEST_CASE("a newer major version and an unknown required section are unsupported") {
  for (const int major : {1, 2}) {
    StringSink sink;
    ContainerWriter writer(sink, {.major = static_cast<uint8_t>(major), .minor = 9});
    if (major == 1) writer.add(Section::pack("NEXT", ""));
    writer.finish();
    REQUIRE(verdict(sink.bytes) == 3);
  }
}

TEST_CASE("salvage finds the sections after a damaged one") {
  std::string file = sample_file();
  file.erase(20, 3);
  const Salvage salvage = salvage_sections(open_memory(file));
  REQUIRE(salvage.sections.size() == 1);
  REQUIRE(salvage.read(salvage.sections[0]).unpack({}) == "abc");
}

TEST_CASE("a decimal is its digits, padded with zeros, with a point put in") {
  std::mt19937_64 random(5);
  for (int round = 0; round < 20000; ++round) {
    uint64_t value = random() >> (random() % 64);
    if (round % 3 == 0) value -= value % kPowersOfTen[random() % 12];
    const unsigned most = round % 2 == 0 ? 5 : 18;
    const unsigned scale = random() % (most + 1), width = 1 + random() % most;
    const bool trims = random() % 2 == 0;
    std::string expected = std::to_string(value);
    expected.insert(0, std::max<size_t>(scale + width, expected.size()) - expected.size(), '0');
    expected.insert(expected.size() - scale, ".");
    while (trims && expected.ends_with('0')) expected.pop_back();
    if (expected.ends_with('.')) expected.pop_back();
    std::vector<char> room(expected.size() + 9);
    REQUIRE(std::string(room.data(), print_decimal(room.data(), value, scale, width, trims)) ==
            expected);
  }
}
