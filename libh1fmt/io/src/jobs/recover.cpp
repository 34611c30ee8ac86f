// Saves what is whole in a damaged file, and says what is not.
#include <fmt/format.h>

#include <algorithm>

#include "graph/chunks/chunk_recovery.hpp"
#include "graph/dual/dual_recovery.hpp"
#include "h1fmt/graph_chunks.hpp"
#include "h1fmt/io/check.hpp"
#include "jobs/formats.hpp"
#include "matrix/records.hpp"
#include "streams/input.hpp"
#include "streams/output.hpp"

namespace h1fmt::io {
namespace {

bool has(const Salvage& salvage, std::string_view type) {
  return std::ranges::count(salvage.sections, type, &SectionEntry::type) > 0;
}

Profile profile_of(const Salvage& salvage) {
  return salvage.header ? salvage.header->profile : Profile::kCompact;
}

Recovery save_matrix(const Salvage& salvage, Sink& sink, const Limits& limits) {
  const MatrixLoss loss =
      recover_matrix(salvage, sink, limits, [](Block& block, size_t) { check_text(block); });
  Recovery report{fmt::format("records: {}, in blocks: {}", loss.records_saved, loss.blocks_saved)};
  if (loss.header_text) report.losses.emplace_back("the VCF header's lines");
  for (const BlockSummary& block : loss.blocks) {
    std::string regions;
    for (const auto& [contig, first, last] : block.ranges) {
      regions += fmt::format("{}{}:{}-{}", regions.empty() ? "" : ",", contig, first, last);
    }
    report.losses.push_back(fmt::format("{} (records: {})", regions, block.records));
  }
  if (loss.index) {
    report.losses.push_back(
        loss.last_saved ? fmt::format("the index, and with it any word of blocks in a damaged "
                                      "stretch or after {}:{}",
                                      loss.last_saved->contig, loss.last_saved->last)
                        : "the index, and all the records");
  }
  return report;
}

/// Saves the matrix, and builds its graph anew.
Recovery save_dual(const Salvage& salvage, Sink& sink, const Limits& limits) {
  Scratch scratch;
  Recovery report = save_matrix(salvage, scratch, limits);
  const MatrixReader matrix(Container(scratch.into_source("the matrix"), limits));
  for (std::string& loss : rebuild_dual(matrix, salvage, sink))
    report.losses.push_back(std::move(loss));
  return report;
}

Recovery save_graph(const Salvage& salvage, Sink& sink, const Limits& limits) {
  ContainerWriter out(sink, {FileKind::kPaths, profile_of(salvage)});
  const GraphRecovery recovery = recover_graph(salvage, out, limits);
  out.finish();
  Recovery report{fmt::format("the graph, and paths: {}", recovery.saved_paths),
                  recovery.other_losses};
  for (const std::string& label : recovery.lost_paths) report.losses.push_back("path " + label);
  if (has(salvage, "AMAP") || has(salvage, "INDX")) {
    report.losses.emplace_back("the sample names, and with them the matrix");
  }
  return report;
}

Recovery save(const Salvage& salvage, Sink& sink, const Limits& limits, const std::string& output) {
  if (salvage.sections.empty()) invalid("no section of an .h1m or .h2p file is whole");
  const bool is_paths = salvage.header
                            ? salvage.header->kind == FileKind::kPaths
                            : has(salvage, "GRPH") || has(salvage, "AMAP") || has_chunks(salvage);
  if (has(salvage, "SMPL") || !is_paths || (has(salvage, "INDX") && !has(salvage, "GRPH"))) {
    const bool wants_graph = output.ends_with(".h2p") || (is_paths && !output.ends_with(".h1m"));
    return wants_graph ? save_dual(salvage, sink, limits) : save_matrix(salvage, sink, limits);
  }
  if (output.ends_with(".h1m")) misuse("only a graph is left: name the output .h2p");
  return (has_chunks(salvage) ? save_chunks : save_graph)(salvage, sink, limits);
}

}  // namespace

Recovery recover(const std::string& input_path, const std::string& output_path,
                 const Context& context) {
  const ContextScope scope(context);
  refuse_same_file({input_path}, output_path);
  refuse_binary_to_terminal(output_path);
  const Format format = output_format(output_path, Format::kMatrix);
  if (format != Format::kMatrix && format != Format::kPaths) {
    misuse("recover writes .h1m or .h2p; convert what it has saved");
  }
  Input input(input_path);
  Output output(output_path);
  try {
    const Salvage salvage = salvage_sections(input.into_source(), context.limits);
    Recovery report = save(salvage, output, context.limits, output_path);
    output.commit();
    report.gaps = salvage.gaps;
    return report;
  } catch (Error& error) {
    if (error.kind() != ErrorKind::kIo) error.name_file(input.name());
    throw;
  }
}

}  // namespace h1fmt::io
