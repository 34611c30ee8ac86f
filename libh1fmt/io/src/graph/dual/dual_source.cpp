#include "graph/dual/dual_source.hpp"

#include <map>
#include <utility>

#include "graph/dual/dual_options.hpp"
#include "matrix/conversion.hpp"
#include "streams/naming.hpp"

namespace h1fmt::io {
namespace {

// Roughly the bytes of memory that building and writing a graph take. A part ends before the contig
// that would take it past kPartBytes, which is well under what converting a matrix needs anyway.
constexpr uint64_t kPartBytes = uint64_t{16} << 20;
constexpr uint64_t kAlleleBytes = 500, kSamplesPerRowByte = 16, kBaseBytes = 3;

}  // namespace

DualSource::DualSource(MatrixReader matrix, const Container& file)
    : matrix_(std::move(matrix)), stored_(dual_parts(file)) {
  for (const DualPart& part : stored_)
    contigs_.push_back(part.contigs.value_or(std::vector<std::string>()));
}

DualSource::DualSource(MatrixReader matrix, Cohort::Selection selection, DualOptions options,
                       std::unique_ptr<References> references)
    : matrix_(std::move(matrix)),
      selection_(std::move(selection)),
      options_(std::move(options)),
      references_(std::move(references)) {
  plan();
}

void DualSource::plan() {
  // The backbones' order: contigs as their records first come, and then those without any.
  std::vector<std::string> order;
  std::map<std::string, uint64_t> costs;
  const auto add = [&](const std::string& contig, uint64_t bytes) {
    const auto [entry, is_new] =
        costs.try_emplace(contig, kBaseBytes * references_->length(contig));
    if (is_new) order.push_back(contig);
    entry->second += bytes;
  };
  const uint64_t allele_bytes = kAlleleBytes + matrix_.samples().size() / kSamplesPerRowByte;
  for (const BlockSummary& block : matrix_.index()) {
    if (selection_.block && !selection_.block(block)) continue;
    for (const ContigRange& range : block.ranges) {
      add(range.contig,
          std::max(block.alleles, block.records) * allele_bytes / block.ranges.size());
    }
  }
  for (const auto& span : options_.spans) add(span.first, 0);

  contigs_.emplace_back();
  uint64_t bytes = 0;
  for (const std::string& contig : order) {
    if (bytes > 0 && bytes + costs[contig] > kPartBytes) {
      contigs_.emplace_back();
      bytes = 0;
    }
    contigs_.back().push_back(contig);
    bytes += costs[contig];
  }
}

DualGraph DualSource::build(const std::vector<std::string>& contigs, uint64_t nodes_before) {
  DualOptions options{.mode = options_.mode, .tile = options_.tile, .nodes_before = nodes_before};
  for (const std::string& contig : contigs) {
    options.spans.insert(options_.spans.extract(contig));
    options.declared_lengths.insert(options_.declared_lengths.extract(contig));
    if (auto bases = references_->take(contig)) options.references[contig] = std::move(*bases);
  }
  Cohort::Selection selection = selection_;
  if (size() > 1) {
    const Cohort::Selection part = selection_of_contigs(contigs);
    selection.block = [this, is_in_part = part.block](const BlockSummary& block) {
      return is_in_part(block) && (!selection_.block || selection_.block(block));
    };
    selection.record = [this, is_in_part = part.record](Block& block, size_t record) {
      return is_in_part(block, record) && (!selection_.record || selection_.record(block, record));
    };
  }
  return about_file(matrix_.container().source().name(),
                    [&] { return DualGraph(Cohort(matrix_, selection), options); });
}

void DualSource::play(const std::function<void(const DualGraph&, size_t)>& visit) {
  Progress progress("the graph of " + matrix_.container().source().name(), size());
  uint64_t nodes = 0;
  for (size_t number = 0; number < size(); ++number) {
    const DualGraph dual =
        stored_.empty() ? build(contigs_[number], nodes) : stored_[number].read(matrix_);
    nodes += dual.graph().node_count();
    visit(dual, number);
    progress.update(number + 1);
  }
}

void DualSource::write(Sink& out, const GraphOptions& options,
                       const std::function<void(const DualGraph&, size_t)>& visit) {
  const bool has_parts = size() > 1;
  std::optional<ContainerWriter> file;
  play([&](const DualGraph& dual, size_t number) {
    if (visit) visit(dual, number);
    if (!file) {
      file.emplace(
          out,
          FileHeader{.kind = FileKind::kPaths, .profile = options.profile, .minor = has_parts});
      copy_matrix(matrix_, *file);
    }
    if (has_parts) file->add(part_section(contigs_[number]));
    dual.write(*file, options);
    if (number + 1 == size()) file->finish();
  });
}

DualSource shaped_graph(MatrixReader matrix, const MatrixReader& origin, const GraphShape& shape,
                        const std::optional<std::vector<Region>>& regions, bool with_sequences,
                        Cohort::Selection selection) {
  auto references = std::make_unique<References>(true);
  DualOptions options = settle_options(origin, shape, regions, with_sequences, *references);
  selection.with_insertions = with_sequences;
  return {std::move(matrix), std::move(selection), std::move(options), std::move(references)};
}

}  // namespace h1fmt::io
