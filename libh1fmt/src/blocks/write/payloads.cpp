// The small payloads that blocks/layout.cpp reads.
#include "base/bytes.hpp"
#include "blocks/layout.hpp"

namespace h1fmt {
namespace {

void put_summary(std::string& out, const BlockSummary& summary) {
  put_varint(out, summary.records);
  put_varint(out, summary.alleles);
  put_varint(out, summary.ranges.size());
  for (const ContigRange& range : summary.ranges) {
    put_string(out, range.contig);
    put_varint(out, range.first);
    put_varint(out, range.last - range.first);
  }
}

}  // namespace

std::string BlockHead::write() const {
  std::string out;
  put_summary(out, summary);
  put_fixed(out, parts, 1);
  put_fixed(out, text_hash, 8);
  return out;
}

std::string write_index(std::span<const BlockSummary> index) {
  std::string out;
  put_varint(out, index.size());
  for (const BlockSummary& summary : index) put_summary(out, summary);
  return out;
}

Section write_samples(const std::vector<std::string>& samples, Profile profile) {
  Table table;
  const uint32_t column = table.add_text_column("name");
  for (const std::string& sample : samples) {
    table.put(column, sample);
    table.end_row();
  }
  std::string out;
  put_varint(out, within_limit(samples.size(), Limits().haplotypes, "samples"));
  return Section::pack("SMPL", out + table.encode(profile), table_codec(profile));
}

Section write_header_text(const MatrixHeader& header, Profile profile) {
  std::string out;
  put_fixed(out, checksum(header.full_text()), 8);
  put_string(out, header.line_end);
  return Section::pack("HEAD", out + header.text, text_codec(profile));
}

}  // namespace h1fmt
