// An .h1m file, read by h1min.hpp: against the library, a scan, and what its own Writer makes.
#include <algorithm>
#include <optional>
#include <sstream>
#include <tuple>

#include "../libh1fmt/minimal/h1min.hpp"
#include "harness.hpp"

const unsigned fuzz::kRawMutationOdds = 8;

namespace {

using fuzz::require;
using Records = std::vector<h1min::Record>;

constexpr h1min::Limits kLimits = {fuzz::kLimits.section_bytes, fuzz::kLimits.table_values,
                                   fuzz::kLimits.haplotypes, fuzz::kLimits.block_rows};

Records records_of(h1min::Reader& reader, const std::optional<h1min::Region>& region = {},
                   h1min::Reader::Parts parts = h1min::Reader::kSitesAndRows) {
  Records records;
  reader.read(
      region, [&](const h1min::Record& record) { records.push_back(record); }, parts);
  return records;
}

bool same_site(const h1min::Record& a, const h1min::Record& b) {
  const auto site = [](const h1min::Record& r) {
    return std::tie(r.contig, r.position, r.span, r.id, r.ref, r.alt, r.ploidy, r.phase, r.called);
  };
  const auto counts = [](const h1min::Allele& allele) {
    return std::tie(allele.type, allele.count);
  };
  return site(a) == site(b) && std::ranges::equal(a.alleles, b.alleles, {}, counts, counts);
}

bool same_record(const h1min::Record& a, const h1min::Record& b) {
  const auto row = &h1min::Allele::carriers;
  return same_site(a, b) && a.marks == b.marks &&
         std::ranges::equal(a.alleles, b.alleles, {}, row, row);
}

/// Nothing if the library refuses the file.
std::optional<Records> records_by_library(const std::string& bytes, const h1fmt::Limits& limits) {
  Records records;
  const auto read = [&] {
    const h1fmt::MatrixReader reader{h1fmt::Container(h1fmt::open_memory(bytes), limits)};
    for (size_t number = 0; number < reader.index().size(); ++number) {
      h1fmt::Block block = reader.block(number);
      for (size_t i = 0; i < block.size(); ++i) {
        const h1fmt::Record from = block.record(i, {.site_text = false, .sample_text = false});
        const h1fmt::Genotypes& calls = from.genotypes;
        h1min::Record& to = records.emplace_back(h1min::Record{
            from.contig, from.id, from.ref, from.alt, from.position, from.span, calls.ploidy,
            block.called_count(i), calls.phased + 2U * calls.missing_phased});
        for (size_t a = 0; a < calls.alleles.size(); ++a) {
          to.alleles.push_back({static_cast<h1min::AlleleType>(from.types[a]),
                                calls.alleles[a].count(), calls.alleles[a].to_list()});
        }
        to.marks = {calls.missing.to_list(), calls.absent.to_list(), calls.other_phase.to_list(),
                    calls.leading_mark.to_list()};
      }
    }
  };
  return fuzz::accepts(read) ? std::optional(records) : std::nullopt;
}

void check_region(h1min::Reader& reader, Records all, fuzz::Choices& choices) {
  const h1min::Record& near = all[choices.below(all.size())];
  h1min::Region region{near.contig, near.position + choices.below(4)};
  region.last = region.first + choices.below(16);
  std::erase_if(all, [&](const h1min::Record& record) {
    return record.contig != region.contig || record.position > region.last ||
           record.position + record.span <= region.first;
  });
  require(std::ranges::equal(records_of(reader, region), all, same_record),
          "a region gives the records that overlap it");
  require(std::ranges::equal(records_of(reader, region, h1min::Reader::kSites), all, same_site),
          "sites need no rows");
}

void check_writer(const std::vector<std::string>& samples, const Records& records) {
  std::stringstream file;
  h1min::Writer writer(file, samples);
  for (const h1min::Record& record : records) writer.add(record);
  writer.finish();
  h1min::Reader reader(file);
  require(
      reader.samples() == samples && std::ranges::equal(records_of(reader), records, same_record),
      "what is written comes back");
  const std::optional<Records> theirs = records_by_library(file.str(), {});
  require(theirs && std::ranges::equal(*theirs, records, same_record),
          "the library reads what is written");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string bytes(fuzz::as_text(data, size));
  fuzz::Choices choices(bytes);
  std::istringstream in(bytes);
  std::optional<h1min::Reader> reader;
  Records records;
  try {
    reader.emplace(in, kLimits);
    // A query passes over rows unchecked.
    if (choices.below(4) == 0 && !reader->index().empty()) {
      const h1min::Region& range = reader->index().back().ranges[0];
      records_of(*reader, h1min::Region{range.contig, range.last});
    }
    records = records_of(*reader);
  } catch (const h1min::Error&) {
    return 0;
  }
  const uint32_t check = choices.below(records.empty() ? 2 : 3);
  if (check == 0) {
    // The file has proved small, so the library needs no lower limits.
    const std::optional<Records> theirs = records_by_library(bytes, {});
    require(theirs && std::ranges::equal(*theirs, records, same_record), "the library agrees");
  }
  if (check == 1) check_writer(reader->samples(), records);
  if (check == 2) check_region(*reader, records, choices);
  return 0;
}
