// `recover`: saves what is whole in a damaged file, and says what is not.
#include <fmt/core.h>

#include <algorithm>

#include "h1/command.hpp"
#include "h1/validate.hpp"
#include "h1fmt/dual.hpp"
#include "io/input.hpp"
#include "io/output.hpp"
#include "io/report.hpp"

namespace h1 {
namespace {

using h1fmt::FileKind;
using h1fmt::Salvage;

/// What to tell the user once the new file is in place.
struct Report {
  std::string saved;
  std::vector<std::string> losses;
};

bool has(const Salvage& salvage, std::string_view type) {
  return std::ranges::count(salvage.sections, type, &h1fmt::SectionEntry::type) > 0;
}

h1fmt::Profile profile_of(const Salvage& salvage) {
  return salvage.header ? salvage.header->profile : h1fmt::Profile::kCompact;
}

Report save_matrix(const Salvage& salvage, h1fmt::Sink& sink, const h1fmt::Limits& limits) {
  const h1fmt::MatrixLoss loss = h1fmt::recover_matrix(salvage, sink, limits, check_block);
  Report report{fmt::format("records: {}, in blocks: {}", loss.records_saved, loss.blocks_saved)};
  if (loss.header_text) report.losses.emplace_back("the VCF header's lines");
  for (const h1fmt::BlockSummary& block : loss.blocks) {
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

/// The options that shaped the damaged file's graph, if the sections that tell them are whole.
std::optional<h1fmt::DualOptions> surviving_options(const Salvage& salvage, bool with_references,
                                                    const h1fmt::Limits& limits) {
  Scratch scratch;
  h1fmt::ContainerWriter writer(scratch, {FileKind::kPaths});
  for (const h1fmt::SectionEntry& entry : salvage.sections) {
    if (entry.type == "AMAP" || entry.type == "GRPH" || entry.type == "GSEQ") {
      writer.add(salvage.read(entry));
    }
  }
  writer.finish();
  try {
    return h1fmt::DualGraph::options_of(h1fmt::Container(scratch.into_source("the graph"), limits),
                                        with_references);
  } catch (const h1fmt::Error& error) {
    if (error.kind() != h1fmt::ErrorKind::kCorrupt) throw;
    return std::nullopt;
  }
}

/// Saves the matrix, and builds its graph anew.
Report save_dual(const Salvage& salvage, h1fmt::Sink& sink, const h1fmt::Limits& limits) {
  Scratch scratch;
  Report report = save_matrix(salvage, scratch, limits);
  const h1fmt::MatrixReader matrix(h1fmt::Container(scratch.into_source("the matrix"), limits));
  const h1fmt::MatrixHeader header = matrix.header();
  std::optional<h1fmt::DualOptions> options = surviving_options(salvage, true, limits);
  if (!options) {
    options = surviving_options(salvage, false, limits);
    report.losses.emplace_back(options ? "any reference bases of the graph"
                                       : "the graph's mode, extent and any reference bases");
  }
  if (!options) options.emplace().declared_lengths = h1fmt::declared_lengths(header.text);

  h1fmt::ContainerWriter out(sink, {FileKind::kPaths, profile_of(salvage)});
  h1fmt::MatrixWriter writer(out, header, profile_of(salvage));
  for (size_t i = 0; i < matrix.index().size(); ++i) writer.add_block(matrix.encoded_block(i));
  writer.finish();
  h1fmt::DualGraph(h1fmt::Cohort(matrix), *options).write(out, {profile_of(salvage)});
  out.finish();
  return report;
}

Report save_graph(const Salvage& salvage, h1fmt::Sink& sink, const h1fmt::Limits& limits) {
  h1fmt::ContainerWriter out(sink, {FileKind::kPaths, profile_of(salvage)});
  const h1fmt::GraphRecovery recovery = h1fmt::recover_graph(salvage, out, limits);
  out.finish();
  Report report{fmt::format("the graph, and paths: {}", recovery.saved_paths),
                recovery.other_losses};
  for (const std::string& label : recovery.lost_paths) report.losses.push_back("path " + label);
  if (has(salvage, "AMAP") || has(salvage, "INDX")) {
    report.losses.emplace_back("the sample names, and with them the matrix");
  }
  return report;
}

class Recover : public Command {
 public:
  Recover() {
    name = "recover";
    summary = "Save what is whole in a cut or damaged file; exit with 1 if anything is lost";
    example = "h1 recover cohort.h1m saved.h1m";
    options = {required({"IN", "", "The damaged .h1m or .h2p file", &input_}),
               required({"OUT", "", "The file to write, or - for standard output", &output_})};
  }

  int run() override {
    refuse_same_file({input_}, output_);
    refuse_binary_to_terminal(output_);
    Input input(input_);
    const h1fmt::Limits limits = configured_limits();
    Output output(output_);
    Report report;
    try {
      const Salvage salvage = h1fmt::salvage_sections(input.into_source(), limits);
      report = save(salvage, output, limits);
      output.commit();
      for (const auto& [begin, end] : salvage.gaps) {
        note(fmt::format("damaged: bytes {} to {}", begin, end - 1));
      }
    } catch (h1fmt::Error& error) {
      if (error.kind() != h1fmt::ErrorKind::kIo) error.name_file(input.name());
      throw;
    }
    for (const std::string& loss : report.losses) note("lost: " + loss);
    note("saved: " + report.saved + (report.losses.empty() ? "; nothing is lost" : ""));
    return report.losses.empty() ? 0 : static_cast<int>(h1fmt::ErrorKind::kCorrupt);
  }

 private:
  Report save(const Salvage& salvage, h1fmt::Sink& sink, const h1fmt::Limits& limits) const {
    if (salvage.sections.empty()) h1fmt::invalid("no section of an .h1m or .h2p file is whole");
    const bool is_paths = salvage.header ? salvage.header->kind == FileKind::kPaths
                                         : has(salvage, "GRPH") || has(salvage, "AMAP");
    if (has(salvage, "SMPL") || !is_paths || (has(salvage, "INDX") && !has(salvage, "GRPH"))) {
      const bool wants_graph =
          output_.ends_with(".h2p") || (is_paths && !output_.ends_with(".h1m"));
      return wants_graph ? save_dual(salvage, sink, limits) : save_matrix(salvage, sink, limits);
    }
    if (output_.ends_with(".h1m")) h1fmt::misuse("only a graph is left: name the output .h2p");
    return save_graph(salvage, sink, limits);
  }

  std::string input_, output_;
};

const Registered<Recover> registered;

}  // namespace
}  // namespace h1
