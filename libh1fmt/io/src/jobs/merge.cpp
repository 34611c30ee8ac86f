// Several files into one: matrices by their records or samples, graphs by their paths.
#include "h1fmt/io/merge.hpp"

#include <fmt/format.h>

#include <memory>
#include <utility>

#include "graph/from_matrix.hpp"
#include "graph/graph_convert.hpp"
#include "h1fmt/io/file.hpp"
#include "jobs/merge_inputs.hpp"
#include "jobs/plan.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

/// A gVCF's record that says of a stretch that it has no variant.
bool is_reference_block(const Record& record) {
  return record.span > record.ref.size() &&
         (record.alt == "." || record.alt == "<*>" || record.alt == "<NON_REF>");
}

class MatrixMerge {
 public:
  MatrixMerge(std::vector<MatrixReader> readers, MergeOptions joining) {
    for (const MatrixReader& reader : readers) blocks_ += reader.index().size();
    const size_t first_samples = readers[0].samples().size();
    joining.hash_line = [this](const Record& record, size_t samples) {
      line_.clear();
      append_vcf_line(line_, record, samples);
      return checksum(line_);
    };
    joining.on_block = [this] { progress_->update(++blocks_done_); };
    merge_ = std::make_unique<Merge>(std::move(readers), std::move(joining));
    warns_of_blocks_ = merge_->header().samples.size() > first_samples;
  }

  RecordSource source() {
    return from_records(merge_->header(), [this](const auto& take) { run(take); });
  }

 private:
  void run(const std::function<void(Record)>& take) {
    Progress progress("merging", blocks_);
    progress_ = &progress;
    blocks_done_ = 0;
    merge_->run([&](Record record) {
      if (is_reference_block(record) && std::exchange(warns_of_blocks_, false)) {
        warn(fmt::format(
            "reference blocks, first at {}:{}, are not split: a sample has no call at the other "
            "files' records within its own blocks; 'bcftools merge --gvcf' splits them",
            record.contig, record.position));
      }
      take(std::move(record));
    });
  }

  std::unique_ptr<Merge> merge_;
  std::string line_;
  Progress* progress_ = nullptr;
  uint64_t blocks_ = 0, blocks_done_ = 0;
  bool warns_of_blocks_ = false;
};

}  // namespace

void merge_with(const MergeOptions& joining, const std::vector<std::string>& inputs,
                const std::string& output, const ConvertOptions& options, const Context& context) {
  const ContextScope scope(context);
  refuse_same_file(inputs, output);
  refuse_same_file(files_read(options), output);
  if (inputs.size() < 2) misuse("merge needs two files or more");
  if (options.regions.is_set() || options.samples.is_set() || options.sites.is_set() ||
      !options.fields.empty() || options.drops_genotypes || options.drops.any()) {
    misuse("merge takes whole files: select from them, or from the result, with convert");
  }
  const File first(inputs[0]);
  const Conversion conversion = plan(options, output, first.has_own_paths());
  Workers workers(options.threads);
  if (first.has_own_paths()) {
    if (!is_graph_format(conversion.target)) misuse("graphs are merged into .h2p or GFA");
    if (joining.multiallelics != Multiallelics::kBoth || joining.missing_to_ref ||
        joining.force_samples) {
      misuse("-m, -0 and --force-samples are for merging matrices, not graphs");
    }
    return merge_graphs(load_graph(first), {inputs.begin() + 1, inputs.end()}, conversion, workers);
  }
  MatrixMerge merged(open_matrices(first, inputs, workers), joining);
  if (is_graph_format(conversion.target)) {
    write_dual(spool(merged.source(), workers, "the merged matrix"), conversion, workers);
  } else {
    write_records(merged.source(), conversion, workers);
  }
}

void merge(const std::vector<std::string>& inputs, const std::string& output,
           const ConvertOptions& options, const Context& context) {
  merge_with({}, inputs, output, options, context);
}

}  // namespace h1fmt::io
