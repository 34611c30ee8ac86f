#include <filesystem>
#include <map>

#include "h1/conversion.hpp"
#include "io/lists.hpp"
#include "io/report.hpp"

namespace h1 {
namespace {

/// There may be more shards than a process can keep open, so only pipes and URLs stay so.
class Shard {
 public:
  explicit Shard(std::string path) : path_(std::move(path)) {}

  h1fmt::MatrixReader open() {
    if (kept_) return *kept_;
    h1fmt::MatrixReader reader(Input(path_).into_container());
    if (path_ == "-" || !std::filesystem::is_regular_file(path_)) kept_ = reader;
    return reader;
  }

 private:
  std::string path_;
  std::optional<h1fmt::MatrixReader> kept_;
};

/// Says once that the shards are out of order, as a shell leaves 10.h1m before 2.h1m.
class OrderCheck {
 public:
  void add(const h1fmt::MatrixReader& shard) {
    std::map<std::string, uint64_t> starts;
    for (const h1fmt::BlockSummary& block : shard.index()) {
      for (const h1fmt::ContigRange& range : block.ranges) {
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

class Concat : public Command {
 public:
  Concat() {
    name = "concat";
    summary = "Join .h1m files with the same samples end to end, without decoding them";
    example = "h1 concat -o all.h1m chr1.h1m chr2.h1m";
    options = {{"IN", "", "The files to join, in order", &paths_},
               required({"-o,--output", "FILE", "The .h1m file to write, or - for standard output",
                         &output_}),
               {"-f,--file-list", "FILE", "More files to join, one on each line", &list_}};
  }

  int run() override {
    if (!list_.empty()) read_paths();
    if (paths_.empty()) h1fmt::misuse("concat needs files to join; see 'h1 concat --help'");
    const std::optional<OutputFormat> format = Conversion{.output = output_}.output_format();
    if (format && format != OutputFormat::kMatrix) {
      h1fmt::misuse("concat writes .h1m; for another format, pipe '-o -' into 'h1 convert -'");
    }
    refuse_same_file(paths_, output_);
    refuse_binary_to_terminal(output_);

    std::vector<Shard> shards(paths_.begin(), paths_.end());
    const h1fmt::MatrixHeader header = joined_header(shards);
    Output output(output_);
    h1fmt::MatrixWriter writer(output, header, shards[0].open().container().header().profile);
    Progress progress("joining", blocks_);
    uint64_t done = 0;
    for (Shard& shard : shards) {
      const h1fmt::MatrixReader reader = shard.open();
      for (size_t block = 0; block < reader.index().size(); ++block) {
        writer.add_block(reader.encoded_block(block));
        progress.update(++done);
      }
    }
    writer.finish();
    output.commit();
    return 0;
  }

 private:
  void read_paths() {
    refuse_same_file({list_}, output_);
    for (const ListRow& row : read_list(list_, {})) {
      // A name may hold a comma, or start with what otherwise marks a comment.
      if (std::filesystem::exists(row.line)) {
        paths_.push_back(row.line);
      } else if (!row.line.starts_with('#')) {
        paths_.push_back(row.fields.size() == 1 ? row.fields[0] : row.line);
      }
    }
  }

  /// The first shard's header, with the lines that only others have. Checks the samples.
  h1fmt::MatrixHeader joined_header(std::vector<Shard>& shards) {
    const h1fmt::MatrixReader first = shards[0].open();
    h1fmt::MatrixHeader header = first.header();
    const std::string first_text = header.text;
    OrderCheck order;
    for (Shard& shard : shards) {
      const h1fmt::MatrixReader reader = shard.open();
      const std::string difference = h1fmt::first_sample_difference(first, reader);
      if (!difference.empty()) h1fmt::invalid("the files' samples differ: " + difference);
      if (h1fmt::MatrixHeader own = reader.header(); own.text != first_text) {
        header = h1fmt::with_vcf_text(std::move(header), first.index());
        h1fmt::add_header_lines(header, h1fmt::with_vcf_text(std::move(own), reader.index()).text);
      }
      order.add(reader);
      blocks_ += reader.index().size();
    }
    return header;
  }

  std::vector<std::string> paths_;
  std::string output_, list_;
  uint64_t blocks_ = 0;
};

const Registered<Concat> registered;

}  // namespace
}  // namespace h1
