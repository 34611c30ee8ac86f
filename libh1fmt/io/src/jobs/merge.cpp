// Several files into one: matrices by their records or samples, graphs by their paths.
#include "h1fmt/io/merge.hpp"

#include <fmt/format.h>

#include <map>
#include <memory>
#include <utility>

#include "graph/dual/from_matrix.hpp"
#include "graph/graph_convert.hpp"
#include "h1fmt/io/file.hpp"
#include "jobs/merge_inputs.hpp"
#include "jobs/plan.hpp"
#include "lists/names.hpp"
#include "vcf/vcf_line.hpp"

namespace h1fmt::io {
namespace {

/// Files that call one contig by two names would give two sets of records, each half missing.
void warn_of_twin_contigs(const std::vector<MatrixReader>& readers) {
  std::map<std::string, std::pair<std::string, const MatrixReader*>> by_stem;
  for (const MatrixReader& reader : readers) {
    for (const std::string& contig : contig_names({}, reader.index())) {
      const auto& [twin, owner] =
          by_stem.try_emplace(contig_stem(contig), contig, &reader).first->second;
      if (twin == contig || owner == &reader) continue;
      return warn(fmt::format("{} has the contig {}, which is not taken for {} of {}",
                              reader.container().source().name(), quoted(contig), quoted(twin),
                              owner->container().source().name()));
    }
  }
}

class MatrixMerge {
 public:
  MatrixMerge(std::vector<MatrixReader> readers, MergeOptions joining) {
    for (const MatrixReader& reader : readers) blocks_ += reader.index().size();
    warn_of_twin_contigs(readers);
    joining.on_note = note;
    joining.on_warning = warn;
    joining.hash_line = [this](const Record& record, size_t samples) {
      line_.clear();
      append_vcf_line(line_, record, samples);
      return checksum(line_);
    };
    joining.on_block = [this] { progress_->update(++blocks_done_); };
    merge_ = std::make_unique<Merge>(std::move(readers), std::move(joining));
  }

  RecordSource source() {
    return from_records(merge_->header(), [this](const auto& take) { run(take); });
  }

 private:
  void run(const std::function<void(Record)>& take) {
    Progress progress("merging", blocks_);
    progress_ = &progress;
    blocks_done_ = 0;
    merge_->run(take);
  }

  std::unique_ptr<Merge> merge_;
  std::string line_;
  Progress* progress_ = nullptr;
  uint64_t blocks_ = 0, blocks_done_ = 0;
};

}  // namespace

void merge_with(const MergeOptions& asked, const std::vector<std::string>& inputs,
                const std::string& output, const ConvertOptions& given, const Context& context) {
  const ContextScope scope(context);
  MergeOptions joining = asked;
  ConvertOptions options = given;
  joining.multiallelics = std::exchange(options.multiallelics, {}).value_or(asked.multiallelics);
  joining.missing_to_ref |= std::exchange(options.missing_to_ref, false);
  joining.force_samples |= options.samples.ignores_unknown;
  refuse_same_file(inputs, output);
  refuse_same_file(files_read(options), output);
  if (inputs.size() < 2) misuse("merge needs two files or more");
  if (options.selection().is_set() || options.keeps_counts || !options.fields.empty() ||
      options.drops_genotypes || options.drops.any()) {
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
    if (options.header_only || options.no_header) misuse("merged graphs take no -h or -H");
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
