#include "h1/conversion.hpp"
#include "h1/dual_commands.hpp"
#include "h1/graph_convert.hpp"
#include "h1/open_matrix.hpp"

namespace h1 {
namespace {

class MergeCommand : public Command {
 public:
  MergeCommand() {
    name = "merge";
    summary = "Join files with the same samples, the same records, or the same nodes";
    example = "h1 merge -o all.h1m snv.h1m sv.h1m";
    options = {required({"IN", "", "The files to join", &inputs_}),
               required({"-o,--output", "FILE", "The file to write, or - for standard output",
                         &conversion_.output})};
    conversion_.declare_output(options);
    dual_.declare(options);
  }

  int run() override {
    refuse_same_file(inputs_, conversion_.output);
    refuse_same_file({dual_.reference}, conversion_.output);
    if (inputs_.size() < 2) h1fmt::misuse("merge needs two files or more");
    const std::optional<OutputFormat> format = conversion_.output_format();
    if (!format)
      h1fmt::misuse("the name " + conversion_.output + " does not tell the format: give -O");
    Workers workers(conversion_.threads);
    Input first(inputs_[0]);
    const std::vector<std::string> others(inputs_.begin() + 1, inputs_.end());
    const OpenedFile file(first);
    if (dual_.given() && (file.has_own_paths() || !is_graph_format(*format))) {
      h1fmt::misuse(
          "--reference, --graph, --tile, --strict and --p-lines are for making a graph from "
          "matrices");
    }
    if (file.has_own_paths()) {
      if (!is_graph_format(*format)) h1fmt::misuse("graphs are merged into .h2p or GFA");
      merge_graphs(file.graph(), others, *format, conversion_, workers);
      return 0;
    }
    std::vector<h1fmt::MatrixReader> readers = {file.matrix(workers)};
    for (const std::string& path : others) readers.push_back(open_matrix(path));
    const h1fmt::Merge merge(std::move(readers));
    const RecordSource merged =
        from_records(merge.header(), [&](const auto& take) { merge.run(take); });
    if (is_graph_format(*format)) {
      write_dual(spool(merged, workers, "the merged matrix"), *format, conversion_, dual_, {},
                 workers);
    } else {
      write_records(merged, *format, conversion_, workers);
    }
    return 0;
  }

 private:
  std::vector<std::string> inputs_;
  Conversion conversion_;
  DualFlags dual_;
};

const Registered<MergeCommand> registered;

}  // namespace
}  // namespace h1
