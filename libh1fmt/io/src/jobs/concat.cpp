#include <filesystem>
#include <map>

#include "h1fmt/edit.hpp"
#include "h1fmt/io/convert.hpp"
#include "h1fmt/io/output.hpp"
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

/// Says once that the shards are out of order, as a shell leaves 10.h1m before 2.h1m.
class OrderCheck {
 public:
  void add(const MatrixReader& shard) {
    std::map<std::string, uint64_t> starts;
    for (const BlockSummary& block : shard.index()) {
      for (const ContigRange& range : block.ranges) {
        if (!has_warned_ && range.first < starts_[range.contig]) {
          warn(shard.container().source().name() + " starts before an earlier file on " +
               quoted(range.contig) + ", so the result is unsorted; 'h1 merge' would sort it");
          has_warned_ = true;
        }
        starts[range.contig] = range.first;
      }
    }
    for (const auto& [contig, start] : starts) starts_[contig] = start;
  }

 private:
  /// By contig: where the last block of the earlier shards starts.
  std::map<std::string, uint64_t> starts_;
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
      add_header_lines(header, with_vcf_text(std::move(own), reader.index()).text);
    }
    order.add(reader);
    blocks += reader.index().size();
  }
  return header;
}

}  // namespace

void concat(const std::vector<std::string>& inputs, const std::string& path,
            const Context& context) {
  const ContextScope scope(context);
  if (inputs.empty()) misuse("concat needs files to join; see 'h1 concat --help'");
  const std::optional<Format> format = format_of_path(path);
  if (format && format != Format::kMatrix) {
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
      writer.add_block(reader.encoded_block(block));
      progress.update(++done);
    }
  }
  writer.finish();
  output.commit();
}

}  // namespace h1fmt::io
