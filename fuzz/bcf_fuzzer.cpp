// BCF that is accepted gives records that can be stored, that agree with their own VCF lines, and
// that come back from our writer.
#include <algorithm>
#include <iterator>

#include "bcf/bcf_reader.hpp"
#include "bcf/record_decoder.hpp"
#include "bcf/write/record_encoder.hpp"
#include "harness.hpp"
#include "vcf/vcf_parser.hpp"

using namespace fuzz;

namespace {

std::vector<Record> read_file(std::string_view bytes, MatrixHeader& header) {
  const io::Context context{kLimits};
  const io::ContextScope scope(context);
  io::Input input(file_of(bytes));
  if (input.format() != io::InputFormat::kBcf) invalid("not BCF");
  io::Workers workers;
  const io::RecordSource source = io::read_bcf(input, workers);
  header = source.header;
  std::vector<Record> records;
  source.play(
      [&](io::Batch batch) { std::ranges::move(batch.records, std::back_inserter(records)); });
  return records;
}

void compare_with_text(const Record& record, const MatrixHeader& header) {
  const io::ParsedLines parsed =
      io::parse_vcf_records(lines_of({record}, header.samples.size()), header.samples);
  // BCF can name a contig that no line of VCF can start with.
  if (parsed.error && (record.contig.starts_with('#') || record.contig.starts_with('\xef'))) return;
  require(!parsed.error && parsed.records.size() == 1, "a record's line is VCF");
  const Genotypes &ours = record.genotypes, &theirs = parsed.records[0].genotypes;
  require(ours.ploidy == theirs.ploidy && ours.alleles == theirs.alleles &&
              ours.missing == theirs.missing && ours.absent == theirs.absent &&
              ours.leading_mark == theirs.leading_mark,
          "the array and the text give the same rows");
}

Record written_and_read(const Record& record, const io::bcf::Header& header) {
  io::bcf::Buffer bytes;
  io::bcf::RecordEncoder(header).append(bytes, record);
  Record back;
  require(accepts([&] { io::bcf::RecordDecoder(header, true).decode(bytes.view(), back); }),
          "what is written can be read");
  return back;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  Choices choices(as_text(data, size));
  MatrixHeader header;
  std::vector<Record> records;
  if (!accepts([&] { records = read_file(as_text(data, size), header); })) return 0;
  for (const Record& record : records) compare_with_text(record, header);
  store_matrix(header, records, choices);
  // The writer refuses values that are not of their declared type.
  accepts([&] {
    const io::bcf::Header declared(VcfHeader(header), header.samples);
    for (const Record& record : records) {
      const Record back = written_and_read(record, declared);
      require(back.position == record.position && back.text.qual == record.text.qual &&
                  back.genotypes == record.genotypes,
              "a record's place and calls come back");
    }
  });
  return 0;
}
