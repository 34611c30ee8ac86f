// `convert` and `view`: one conversion under two command lines.
#include "h1/conversion.hpp"
#include "h1/dual_commands.hpp"
#include "h1/graph_convert.hpp"
#include "h1/open_matrix.hpp"

namespace h1 {
namespace {

class Converter : public Command {
 public:
  int run() override {
    refuse_same_file({input_, dual_.reference}, conversion_.output);
    std::optional<OutputFormat> format = conversion_.output_format();
    if (!format && conversion_.output != "-" && name == "convert") {
      h1fmt::misuse("the name " + conversion_.output +
                    " does not tell the format: end it in .h1m, .h2p, .vcf, .vcf.gz, .bcf, .gfa or "
                    ".gfa.gz, or give -O");
    }
    Workers workers(conversion_.threads);
    Input input(input_);
    const OpenedFile file(input);
    if (file.has_own_paths()) {
      from_graph(file, format.value_or(OutputFormat::kGfa), workers);
    } else if (!ref_path_.empty()) {
      h1fmt::misuse("--ref-path is for a GFA, or an .h2p that was made from one");
    } else {
      from_matrix(file, format.value_or(OutputFormat::kVcf), workers);
    }
    return 0;
  }

 protected:
  void declare_shared() {
    conversion_.declare_output(options);
    conversion_.declare_selection(options);
    dual_.declare(options);
    options.push_back(ref_path_option(ref_path_));
    markov_.declare(options);
  }

  std::string input_;
  Conversion conversion_;

 private:
  void refuse_unused_flags(bool makes_graph, OutputFormat format) const {
    if (dual_.given() && !makes_graph) {
      h1fmt::misuse(
          "--reference, --graph, --tile, --strict and --p-lines are for making a graph from a "
          "matrix");
    }
    if (markov_.given() && format != OutputFormat::kPaths) {
      h1fmt::misuse("--alpha, --no-force-stop and --escape are for .h2p output");
    }
  }

  void from_graph(const OpenedFile& file, OutputFormat format, Workers& workers) const {
    refuse_unused_flags(false, format);
    if (!is_graph_format(format)) {
      write_records(select_records(file.matrix(workers, ref_path_), conversion_, workers), format,
                    conversion_, workers);
    } else if (file.container && !conversion_.regions.is_set()) {
      convert_graph(*file.container, format, conversion_, markov_, workers);
    } else {
      LoadedGraph graph = file.graph();
      if (conversion_.regions.is_set()) select_regions(graph, conversion_.regions, ref_path_);
      convert_graph(std::move(graph), format, conversion_, markov_, workers);
    }
  }

  void from_matrix(const OpenedFile& file, OutputFormat format, Workers& workers) const {
    if (!file.container && !file.is_variants()) refuse_format(file.input);
    refuse_unused_flags(is_graph_format(format), format);
    if (is_graph_format(format) && file.container) {
      write_dual(file.matrix(workers), format, conversion_, dual_, markov_, workers);
    } else if (is_graph_format(format)) {
      write_dual(file.input, format, conversion_, dual_, markov_, workers);
    } else if (file.container && format == OutputFormat::kMatrix &&
               takes_matrix_whole(file.matrix(workers), conversion_)) {
      save_matrix(file.matrix(workers), conversion_.output);
    } else if (file.container) {
      write_records(select_records(file.matrix(workers), conversion_, workers), format, conversion_,
                    workers);
    } else {
      const bool replays = format == OutputFormat::kBcf || format == OutputFormat::kRawBcf;
      write_records(select_records(file.input, conversion_, workers, replays), format, conversion_,
                    workers);
    }
  }

  DualFlags dual_;
  MarkovFlags markov_;
  std::string ref_path_;
};

class Convert : public Converter {
 public:
  Convert() {
    name = "convert";
    summary = "Convert between VCF, BCF, GFA, .h1m and .h2p";
    example =
        "h1 convert cohort.vcf.gz cohort.h1m\nh1 convert cohort.h1m cohort.vcf.gz --write-index\n"
        "h1 convert cohort.vcf.gz cohort.gfa --reference ref.fa\nh1 convert graph.gfa graph.vcf";
    options = {
        required({"IN", "", "The file to read, or - for standard input", &input_}),
        required({"OUT", "", "The file to write, or - for standard output", &conversion_.output})};
    declare_shared();
  }
};

class View : public Converter {
 public:
  View() {
    name = "view";
    summary = "Print a file, or a part of it, as VCF or GFA";
    example = "h1 view cohort.h1m -r chr1:1-20 -s S1,S2";
    options = {required({"FILE", "", "The file to read, or - for standard input", &input_}),
               {"-o,--output", "FILE", "Write here, not to standard output", &conversion_.output},
               {"-h,--header-only", "", "Only the header", &conversion_.header_only},
               {"-H,--no-header", "", "All but the header", &conversion_.no_header}};
    declare_shared();
  }
};

const Registered<Convert> convert;
const Registered<View> view;

}  // namespace
}  // namespace h1
