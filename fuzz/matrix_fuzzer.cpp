// An .h1m file: both readers, the queries against a scan, edits, merges and recovery.
#include <algorithm>
#include <numeric>
#include <set>
#include <sstream>

#include "h1fmt/edit.hpp"
#include "h1fmt/query.hpp"
#include "harness.hpp"

using namespace fuzz;

const unsigned fuzz::kRawMutationOdds = 16;

namespace {

struct Matrix {
  MatrixReader reader;
  MatrixHeader header = reader.header();
  std::vector<Record> records = all_records(reader);
  size_t samples = header.samples.size();
};

/// A query reads a few columns of a block whose other columns may be broken.
void ask_unchecked(const MatrixReader& reader, Choices& choices) {
  if (reader.index().empty()) return;
  Block block = reader.block(choices.below(reader.index().size()));
  for (int i = 0; i < 3; ++i) {
    const RecordParts parts{choices.flag(), choices.flag(), choices.flag(), choices.flag()};
    lines_of({block.record(choices.below(block.size()), parts)}, 0);
  }
  block.column_sizes();
}

std::vector<Record> stream_records(const std::string& bytes) {
  std::istringstream in(bytes);
  MatrixStream stream(in, kLimits);
  std::vector<Record> records;
  while (auto block = stream.next()) {
    for (Record& record : block->records()) records.push_back(std::move(record));
  }
  return records;
}

void check_regions(const Matrix& matrix, Choices& choices) {
  const Record& near = matrix.records[choices.below(matrix.records.size())];
  const uint64_t first = near.position + choices.below(4), last = first + choices.below(16);
  std::vector<uint64_t> expected, found;
  for (const Record& record : matrix.records) {
    if (record.contig == near.contig && record.position <= last &&
        record.position + record.span > first) {
      expected.push_back(record.position);
    }
  }
  std::vector<uint32_t> everyone(matrix.samples);
  std::iota(everyone.begin(), everyone.end(), 0);
  SampleGroup group(everyone, matrix.samples);
  for_each_record(
      matrix.reader, RegionSet({{near.contig, first, last}}), [&](Block& block, size_t record) {
        found.push_back(block.position(record));
        const Genotypes calls = block.genotypes(record);
        require(group.called_count(calls) == block.called_count(record), "AN");
        for (uint32_t i = 0; i < calls.alleles.size(); ++i) {
          require(group.carrier_count(calls, i) == block.carrier_count(record, i), "AC");
        }
      });
  require(found == expected, "a region finds the records that overlap it");
}

void check_alleles(const Matrix& matrix, Choices& choices) {
  std::vector<std::string> names;
  for (int i = 0; i < 3; ++i) {
    const Record& record = matrix.records[choices.below(matrix.records.size())];
    names.push_back(choices.below(4) == 0 ? record.id
                                          : record.contig + ':' + std::to_string(record.position) +
                                                ':' + record.ref + ':' + record.alt);
  }
  AlleleFinder finder(matrix.reader);
  finder.suggest(names[0] + 'x');
  auto hits = finder.find(names);
  std::erase_if(hits, [](const auto& some) { return some.empty(); });
  if (hits.empty()) return;
  require(filter(finder, {.all = {hits[0]}}).matches.haplotypes ==
              carriers_of(finder, hits[0]).haplotypes,
          "a filter for one allele gives its carriers");
  filter(finder, {{hits[0]}, hits, {hits.back()}, choices.flag()});
}

MatrixReader edited(const Matrix& matrix, const Edit::Options& options, Choices& choices) {
  const Edit edit(options, matrix.samples);
  MatrixHeader header = with_vcf_text(matrix.header, matrix.reader.index());
  std::vector<Record> records = matrix.records;
  edit.apply(header);
  for (Record& record : records) edit.apply(record);
  return store_matrix(header, records, choices);
}

void check_edit(const Matrix& matrix, Choices& choices) {
  Edit::Options options{std::nullopt,   choices.flag(), choices.below(8) == 0, choices.flag(),
                        choices.flag(), choices.flag(), choices.flag()};
  if (choices.flag()) options.samples.emplace();
  for (uint32_t sample = matrix.samples; options.samples && sample-- > 0;) {
    if (choices.flag()) options.samples->push_back(sample);
  }
  edited(matrix, options, choices);
}

/// Splits the file by samples or by records, and merges the halves.
void check_merge(const Matrix& matrix, Choices& choices) {
  std::vector<MatrixReader> halves;
  const bool by_samples = matrix.samples > 1 && choices.flag();
  for (const size_t half : {0, 1}) {
    std::vector<uint32_t> samples;
    for (size_t i = half; i < matrix.samples; i += 2) samples.push_back(i);
    std::vector<Record> records;
    for (size_t i = half; i < matrix.records.size(); i += 2) records.push_back(matrix.records[i]);
    halves.push_back(by_samples ? edited(matrix, {samples}, choices)
                                : store_matrix(matrix.header, records, choices));
  }
  std::optional<Merge> merge;
  std::vector<Record> merged;
  // Unsorted or repeated records are refused.
  if (!accepts([&] {
        merge.emplace(halves).run([&](Record record) { merged.push_back(std::move(record)); });
      })) {
    return;
  }
  const auto carriers = [](const std::vector<Record>& records) {
    std::multiset<std::pair<uint64_t, uint32_t>> counts;
    for (const Record& record : records) {
      for (const Row& row : record.genotypes.alleles) counts.emplace(record.position, row.count());
    }
    return counts;
  };
  require(carriers(merged) == carriers(matrix.records), "a merge keeps every carrier");
  store_matrix(merge->header(), merged, choices);
}

void check_recovery(const std::shared_ptr<Source>& source, const std::optional<Matrix>& sound) {
  StringSink sink;
  MatrixLoss loss;
  if (!accepts([&] { loss = recover_matrix(salvage_sections(source, kLimits), sink, kLimits); })) {
    return;
  }
  const Matrix saved{MatrixReader(Container(open_memory(sink.bytes)))};
  require(saved.records.size() == loss.records_saved, "recovery counts what it saves");
  if (sound) require(loss.records_saved == sound->records.size(), "a sound file loses nothing");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string bytes(as_text(data, size));
  const auto source = open_memory(bytes);
  Choices choices(bytes);
  std::optional<Matrix> matrix;
  accepts([&] {
    const MatrixReader reader{Container(source, kLimits)};
    accepts([&] { ask_unchecked(reader, choices); });
    // Decoding passes over what it does not need, damaged or not.
    for (const SectionEntry& entry : reader.container().sections()) reader.container().read(entry);
    matrix = Matrix{reader};
  });
  if (matrix) lines_of(matrix->records, matrix->samples);
  // One check for each input keeps the search fast.
  const uint32_t check = choices.below(matrix && !matrix->records.empty() ? 8 : 2);
  if (check == 0) check_recovery(source, matrix);
  if (std::vector<Record> streamed;
      check == 1 && accepts([&] { streamed = stream_records(bytes); })) {
    require(
        matrix && lines_of(streamed, matrix->samples) == lines_of(matrix->records, matrix->samples),
        "a stream gives what the directory does");
  }
  if (check == 2) check_regions(*matrix, choices);
  if (check == 3) check_alleles(*matrix, choices);
  if (check == 4) matrix_stats(matrix->reader);
  if (check == 5) check_edit(*matrix, choices);
  if (check == 6) check_merge(*matrix, choices);
  if (check == 7) accepts([&] { check_duality(matrix->reader, choices); });
  return 0;
}
