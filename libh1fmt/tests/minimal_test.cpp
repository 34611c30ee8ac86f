// What callers of h1min.hpp can do beyond dump.cpp, which libh1fmt/minimal/tests covers.
#include <functional>
#include <random>
#include <sstream>
#include <string>
#include <vector>

#include "../minimal/h1min.hpp"
#include "testing.hpp"

namespace {

using MinRecords = std::vector<h1min::Record>;
const std::vector<std::string> kTwoSamples = {"a", "b"};

h1min::Record snv(const std::string& contig, uint64_t position, h1min::Row carriers) {
  return {contig, ".", "A", "G", position, 1, 2, 0, 1, {{h1min::kSnv, 0, std::move(carriers)}}};
}

std::string min_file(const MinRecords& records) {
  std::ostringstream out;
  h1min::Writer writer(out, kTwoSamples);
  for (const h1min::Record& record : records) writer.add(record);
  writer.finish();
  return out.str();
}

std::vector<std::string> min_lines(h1min::Reader& reader, const std::optional<h1min::Region>& at) {
  std::vector<std::string> lines;
  reader.read(at, [&](const h1min::Record& record) { lines.push_back(vcf_line(record, 2)); });
  return lines;
}

/// The exit status and the rule of the Error that `action` throws.
std::string refusal_of(const std::function<void()>& action) {
  try {
    action();
  } catch (const h1min::Error& error) {
    const std::string message = error.what();
    return std::to_string(error.kind) + " " + message.substr(0, message.find(':'));
  }
  return "none";
}

}  // namespace

TEST_CASE("h1min finds regions across blocks, in records of any order") {
  std::mt19937 random(1);
  MinRecords records;
  for (uint32_t i = 0; i < 9000; ++i) {
    records.push_back(snv(i % 7 ? "x" : "y", i % 500 ? i : random() % 9000, {i % 4}));
    records.back().span = i % 1000 ? 1 : 5000;
  }
  std::istringstream in(min_file(records));
  h1min::Reader reader(in);
  REQUIRE(reader.index().size() == 3);
  for (const h1min::Region& region : {h1min::Region{"x", 4090, 4100}, {"y", 8999, 20000}, {"z"}}) {
    std::vector<std::string> wanted;
    for (const h1min::Record& record : records) {
      if (record.contig == region.contig && record.position <= region.last &&
          record.position + record.span > region.first) {
        wanted.push_back(vcf_line(record, 2));
      }
    }
    CHECK(min_lines(reader, region) == wanted);
  }
}

TEST_CASE("h1min reads no row for sites, or for another region") {
  h1min::Record record = snv("x", 5, {1, 3});
  record.marks[h1min::kMissing] = {2};
  std::string bytes = min_file({record});
  constexpr size_t kSectionHeaderBytes = 28;
  bytes[bytes.find("ROWS") + kSectionHeaderBytes] ^= 1;
  std::istringstream in(bytes);
  h1min::Reader reader(in);
  MinRecords sites;
  const auto keep = [&](const h1min::Record& site) { sites.push_back(site); };
  reader.read(std::nullopt, keep, h1min::Reader::kSites);
  REQUIRE(sites.size() == 1);
  CHECK(sites[0].called == 3);
  CHECK(sites[0].alleles.at(0).count == 2);
  CHECK(sites[0].alleles.at(0).carriers.empty());
  CHECK(min_lines(reader, h1min::Region{"x", 6}).empty());
  CHECK(refusal_of([&] { reader.read(std::nullopt, keep); }) == "1 section-checksum");
}

TEST_CASE("h1min keeps a caller's limits") {
  const std::string bytes = min_file({snv("x", 1, {0}), snv("x", 2, {0})});
  const auto refusal = [&](uint32_t h1min::Limits::*limit, uint32_t value) {
    h1min::Limits limits;
    limits.*limit = value;
    std::istringstream in(bytes);
    return refusal_of([&] { h1min::Reader(in, limits).validate(); });
  };
  CHECK(refusal(&h1min::Limits::haplotypes, 4) == "none");
  CHECK(refusal(&h1min::Limits::haplotypes, 3) == "3 limit");
  CHECK(refusal(&h1min::Limits::block_rows, 2) == "none");
  CHECK(refusal(&h1min::Limits::block_rows, 1) == "3 limit");
  // SITE has ten columns and its layout field.
  CHECK(refusal(&h1min::Limits::table_values, 22) == "none");
  CHECK(refusal(&h1min::Limits::table_values, 21) == "3 limit");
  CHECK(refusal(&h1min::Limits::section_bytes, 40) == "3 limit");
}

TEST_CASE("h1min calls any flipped bit and any cut corrupt") {
  const std::string bytes = min_file({snv("x", 1, {0})});
  const auto status = [](const std::string& damaged) {
    std::istringstream in(damaged);
    return refusal_of([&] { h1min::Reader(in).validate(); })[0];
  };
  for (size_t at = 0; at < bytes.size(); ++at) {
    std::string flipped = bytes;
    flipped[at] = static_cast<char>(flipped[at] ^ (1 << at % 8));
    REQUIRE(status(flipped) == '1');
    REQUIRE(status(bytes.substr(0, at)) == '1');
  }
}

TEST_CASE("h1min refuses to write a record that breaks a rule, and goes on") {
  std::stringstream file;
  h1min::Writer writer(file, kTwoSamples);
  const auto refusal = [&](void (*change)(h1min::Record&)) {
    h1min::Record record = snv("x", 5, {1});
    change(record);
    return refusal_of([&] { writer.add(record); });
  };
  CHECK(refusal([](auto& r) { r.span = 0; }) == "1 site-values");
  CHECK(refusal([](auto& r) { r.position = uint64_t{1} << 62; }) == "1 site-values");
  CHECK(refusal([](auto& r) { r.phase = 4; }) == "1 site-values");
  CHECK(refusal([](auto& r) { r.ploidy = 1 << 26; }) == "3 limit");
  CHECK(refusal([](auto& r) { r.alt = "G,T"; }) == "1 alt-count");
  CHECK(refusal([](auto& r) { r.alleles[0].type = h1min::AlleleType{4}; }) == "1 count-values");
  CHECK(refusal([](auto& r) { r.alleles[0].carriers = {4}; }) == "1 row-list");
  CHECK(refusal([](auto& r) { r.marks[h1min::kOtherPhase] = {3, 3}; }) == "1 row-list");
  CHECK(refusal([](auto& r) { r.marks[h1min::kMissing] = {1}; }) == "1 calls");
  CHECK(refusal([](auto& r) { r.marks[h1min::kAbsent] = {2}; }) == "1 calls");
  CHECK(refusal([](auto& r) { r.marks[h1min::kLeadingMark] = {3}; }) == "1 calls");
  CHECK(refusal([](auto& r) { r.marks[h1min::kAbsent] = {3}; }) == "none");
  CHECK(refusal_of([&] { h1min::Reader unfinished(file); }) == "1 truncated");
  file.seekp(0, std::ios::end);
  writer.finish();
  h1min::Reader reader(file);
  CHECK(min_lines(reader, {}) == std::vector<std::string>{"x\t5\t.\tA\tG\t.\t.\t.\tGT\t0|1\t0\n"});
}

TEST_CASE("h1min reports a stream that fails") {
  std::stringstream stream;
  h1min::Writer writer(stream, kTwoSamples);
  stream.setstate(std::ios::badbit);
  CHECK_THROWS_AS(writer.finish(), std::ios_base::failure);
  CHECK_THROWS_AS(h1min::Reader(stream), std::ios_base::failure);
}
