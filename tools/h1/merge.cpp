#include "h1/conversion.hpp"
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
  }

  int run() override {
    refuse_same_file(inputs_, conversion_.output);
    if (inputs_.size() < 2) h1fmt::misuse("merge needs two files or more");
    const std::optional<OutputFormat> format = conversion_.output_format();
    if (!format)
      h1fmt::misuse("the name " + conversion_.output + " does not tell the format: give -O");
    Workers workers(conversion_.threads);
    Input first(inputs_[0], workers);
    const std::vector<std::string> others(inputs_.begin() + 1, inputs_.end());
    std::optional<h1fmt::Container> file;
    if (first.format() == InputFormat::kContainer) file = first.into_container();
    if (first.format() == InputFormat::kGfa ||
        (file && !h1fmt::MatrixReader::holds_matrix(*file))) {
      if (!is_graph_format(*format)) h1fmt::misuse("graphs are merged into .h2p or GFA");
      merge_graphs(file ? load_graph(*file) : load_graph(first), others, *format, conversion_,
                   workers);
      return 0;
    }
    if (is_graph_format(*format)) h1fmt::misuse("matrices are merged into .h1m, VCF or BCF");
    std::vector<h1fmt::MatrixReader> readers;
    readers.push_back(file ? h1fmt::MatrixReader(*file) : open_matrix(first, workers));
    for (const std::string& path : others) readers.push_back(open_matrix(path));
    const h1fmt::Merge merge(std::move(readers));
    write_records(from_records(merge.header(), [&](const auto& take) { merge.run(take); }), *format,
                  conversion_, workers);
    return 0;
  }

 private:
  std::vector<std::string> inputs_;
  Conversion conversion_;
};

const Registered<MergeCommand> registered;

}  // namespace
}  // namespace h1
