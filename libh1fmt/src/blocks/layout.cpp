#include "blocks/layout.hpp"

#include <algorithm>

#include "base/bytes.hpp"

namespace h1fmt {
namespace {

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

BlockHead BlockHead::read(std::string_view payload, const Limits& limits) {
  ByteReader in(payload);
  BlockHead head{read_summary(in, limits), in.byte(), in.fixed(8)};
  in.expect_end();
  return head;
}

std::vector<BlockSummary> read_index(std::string_view payload, const Limits& limits) {
  ByteReader in(payload);
  std::vector<BlockSummary> index;
  for (uint64_t left = in.count(); left > 0; --left) index.push_back(read_summary(in, limits));
  in.expect_end();
  return index;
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
