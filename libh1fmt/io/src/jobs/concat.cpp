#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>

#include "h1fmt/edit.hpp"
#include "h1fmt/io/convert.hpp"
#include "h1fmt/io/output.hpp"
#include "h1fmt/vcf_header.hpp"
#include "jobs/formats.hpp"
#include "streams/input.hpp"

namespace h1fmt::io {
namespace {

/// There may be more shards than a process can keep open, so only pipes and URLs stay so.
class Shard {
 public:
  explicit Shard(std::string path) : path_(std::move(path)) {}

  MatrixReader open() {
    if (kept_) return *kept_;
    MatrixReader reader(Input(path_).into_container());
    if (path_ == "-" || !std::filesystem::is_regular_file(path_)) kept_ = reader;
    return reader;
  }

 private:
  std::string path_;
  std::optional<MatrixReader> kept_;
};

/// The records that a block has at its first or its last position on a contig.
struct Edge {
  uint64_t position = 0;
  std::set<std::string> alleles;
};

Edge edge_of(Block block, const std::string& contig, bool is_last) {
  Edge edge{is_last ? 0 : UINT64_MAX, {}};
  std::vector<size_t> records;
  for (size_t record = 0; record < block.size(); ++record) {
    const uint64_t position = block.position(record);
    if (block.contig(record) != contig) continue;
    if (is_last ? position > edge.position : position < edge.position) {
      edge.position = position;
      records.clear();
    }
    if (position == edge.position) records.push_back(record);
  }
  for (const size_t record : records) {
    edge.alleles.insert(
        fmt::format("{}\t{}\t{}", block.ref(record), block.alt(record), block.span(record)));
  }
  return edge;
}

/// Says once that shards overlap, or are out of order, as a shell leaves 10.h1m before 2.h1m. The
/// index tells where records end, not where the last one starts, so if a shard starts within the
/// reach of an earlier one, the sites of the two blocks decide.
class OrderCheck {
 public:
  void add(Shard& shard, const MatrixReader& reader) {
    for (size_t block = 0; block < reader.index().size() && !has_warned_; ++block) {
      for (const ContigRange& range : reader.index()[block].ranges) {
        Tail& tail = tails_[range.contig];
        if (tail.shard && tail.shard != &shard && !has_warned_) check(tail, reader, block, range);
        tail = {&shard, block, range.last};
        last_contig_ = range.contig;
      }
    }
  }

 private:
  /// The last block so far that has a contig.
  struct Tail {
    Shard* shard = nullptr;
    size_t block = 0;
    uint64_t reach = 0;
  };

  void check(const Tail& tail, const MatrixReader& reader, size_t block, const ContigRange& range) {
    const std::string name = reader.container().source().name(), contig = quoted(range.contig);
    if (range.first <= tail.reach) {
      const MatrixReader earlier = tail.shard->open();
      const std::string earlier_name = earlier.container().source().name();
      const Edge end = edge_of(earlier.block(tail.block), range.contig, true);
      if (range.first < end.position) {
        return tell(fmt::format(
            "{} starts before {} ends, at {} against {} on {}: they overlap or are out of order, "
            "so the result is unsorted, and may have records twice; 'h1 merge' sorts, and refuses "
            "repeats",
            name, earlier_name, range.first, end.position, contig));
      }
      const auto is_repeat = [&](const std::string& own) { return end.alleles.contains(own); };
      if (range.first == end.position &&
          std::ranges::any_of(edge_of(reader.block(block), range.contig, false).alleles,
                              is_repeat)) {
        return tell(fmt::format(
            "{} and {} overlap: both have a record at {} on {}, which the result has twice",
            earlier_name, name, range.first, contig));
      }
    }
    if (range.contig != last_contig_) {
      tell(fmt::format(
          "{} comes back to {} after {}, so the result is unsorted; 'h1 merge' would sort it", name,
          contig, quoted(last_contig_)));
    }
  }

  void tell(const std::string& message) {
    warn(message);
    has_warned_ = true;
  }

  std::map<std::string, Tail> tails_;
  std::string last_contig_;
  bool has_warned_ = false;
};

/// The first shard's header, with the lines that only others have. Checks the samples.
MatrixHeader joined_header(std::vector<Shard>& shards, uint64_t& blocks) {
  const MatrixReader first = shards[0].open();
  MatrixHeader header = first.header();
  const std::string first_text = header.text;
  OrderCheck order;
  for (Shard& shard : shards) {
    const MatrixReader reader = shard.open();
    const std::string difference = first_sample_difference(first, reader);
    if (!difference.empty()) invalid("the files' samples differ: " + difference);
    if (MatrixHeader own = reader.header(); own.text != first_text) {
      header = with_vcf_text(std::move(header), first.index());
      VcfHeader united(header);
      const VcfHeader other(with_vcf_text(std::move(own), reader.index()));
      for (const std::string& change : united.widen_for(other)) {
        note("widened " + change + ", for " + reader.container().source().name());
      }
      united.add_lines(other);
      header.text = united.text();
    }
    order.add(shard, reader);
    blocks += reader.index().size();
  }
  return header;
}

}  // namespace

void concat(const std::vector<std::string>& inputs, const std::string& path,
            const Context& context) {
  const ContextScope scope(context);
  if (inputs.empty()) misuse("concat needs files to join; see 'h1 concat --help'");
  if (output_format(path, Format::kMatrix) != Format::kMatrix) {
    misuse("concat writes .h1m; for another format, pipe '-o -' into 'h1 convert -'");
  }
  refuse_same_file(inputs, path);
  refuse_binary_to_terminal(path);

  std::vector<Shard> shards(inputs.begin(), inputs.end());
  uint64_t blocks = 0;
  const MatrixHeader header = joined_header(shards, blocks);
  Output output(path);
  MatrixWriter writer(output, header, shards[0].open().container().header().profile);
  Progress progress("joining", blocks);
  uint64_t done = 0;
  for (Shard& shard : shards) {
    const MatrixReader reader = shard.open();
    for (size_t block = 0; block < reader.index().size(); ++block) {
      writer.copy_block(reader, block);
      progress.update(++done);
    }
  }
  writer.finish();
  output.commit();
}

}  // namespace h1fmt::io
