#include "blocks/layout.hpp"

#include <algorithm>

#include "base/bytes.hpp"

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

BlockSummary read_summary(ByteReader& in, const Limits& limits) {
  BlockSummary summary;
  summary.records = within_limit(in.varint(), limits.block_rows, "records in a block");
  summary.alleles = within_limit(in.varint(), limits.block_rows, "alleles in a block");
  const uint64_t ranges = in.count();
  if (ranges == 0 || ranges > summary.records) {
    corrupt("block-summary", "a block has no contig, or more contigs than records");
  }
  while (summary.ranges.size() < ranges) {
    ContigRange range{std::string(in.string()), in.varint()};
    range.last = range.first + in.varint();
    if (range.last < range.first) corrupt("block-summary", "a block's range ends beyond 2^64");
    summary.ranges.push_back(std::move(range));
  }
  return summary;
}

}  // namespace

Part part_of(std::string_view type) {
  return static_cast<Part>(std::ranges::find(kPartTypes, type) - kPartTypes.begin());
}

std::string BlockHead::write() const {
  std::string out;
  put_summary(out, summary);
  put_fixed(out, parts, 1);
  put_fixed(out, text_hash, 8);
  return out;
}

BlockHead BlockHead::read(std::string_view payload, const Limits& limits) {
  ByteReader in(payload);
  BlockHead head{read_summary(in, limits), in.byte(), in.fixed(8)};
  in.expect_end();
  return head;
}

std::string write_index(std::span<const BlockSummary> index) {
  std::string out;
  put_varint(out, index.size());
  for (const BlockSummary& summary : index) put_summary(out, summary);
  return out;
}

std::vector<BlockSummary> read_index(std::string_view payload, const Limits& limits) {
  ByteReader in(payload);
  std::vector<BlockSummary> index;
  for (uint64_t left = in.count(); left > 0; --left) index.push_back(read_summary(in, limits));
  in.expect_end();
  return index;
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

std::vector<std::string> read_samples(std::string_view payload, const Limits& limits) {
  ByteReader in(payload);
  const uint64_t count = within_limit(in.varint(), limits.haplotypes, "samples");
  const Table table = Table::decode(in.rest(), count, limits);
  const Column& names = table.full_column("name", true);
  std::vector<std::string> samples;
  samples.reserve(count);
  for (size_t i = 0; i < count; ++i) samples.emplace_back(names.string(i));
  return samples;
}

Section write_header_text(const MatrixHeader& header, Profile profile) {
  std::string out;
  put_fixed(out, checksum(header.full_text()), 8);
  put_string(out, header.line_end);
  return Section::pack("HEAD", out + header.text, text_codec(profile));
}

void read_header_text(std::string_view payload, MatrixHeader& header) {
  ByteReader in(payload);
  const uint64_t hash = in.fixed(8);
  header.line_end = in.string();
  header.text = in.rest();
  if (checksum(header.full_text()) != hash) {
    corrupt("text-hash", "the header's text does not match its hash");
  }
}

void CountFields::add(uint32_t record, uint64_t called_count, std::span<const uint64_t> counts) {
  called.add(record, called_count);
  for (size_t i = 0; i < std::min(counts.size(), kAllelesShown); ++i) {
    carriers[i].add(record, counts[i]);
  }
}

void CountFields::extend(TableContext& context) const {
  context.add(called);
  for (const Field& field : carriers) context.add(field);
}

}  // namespace h1fmt
