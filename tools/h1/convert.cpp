// `convert` and `view`: one conversion under two command lines.
#include "h1/conversion.hpp"
#include "h1/graph_convert.hpp"

namespace h1 {
namespace {

class Converter : public Command {
 public:
  int run() override {
    refuse_same_file({input_}, conversion_.output);
    std::optional<OutputFormat> format = conversion_.output_format();
    if (!format && conversion_.output != "-" && name == "convert") {
      h1fmt::misuse("the name " + conversion_.output +
                    " does not tell the format: end it in .h1m, .h2p, .vcf, .vcf.gz, .bcf, .gfa or "
                    ".gfa.gz, or give -O");
    }
    Workers workers(conversion_.threads);
    Input input(input_, workers);
    std::optional<h1fmt::Container> file;
    if (input.format() == InputFormat::kContainer) file = input.into_container();
    if (input.format() == InputFormat::kGfa ||
        (file && !h1fmt::MatrixReader::holds_matrix(*file))) {
      format = format.value_or(OutputFormat::kGfa);
      if (!is_graph_format(*format)) h1fmt::misuse("a graph cannot be written as a matrix");
      if (conversion_.regions.is_set()) h1fmt::misuse("a graph cannot be cut to a region");
      if (file) {
        convert_graph(*file, *format, conversion_, markov_, workers);
      } else {
        convert_graph(load_graph(input), *format, conversion_, markov_, workers);
      }
      return 0;
    }
    if (!format) format = OutputFormat::kVcf;
    if (is_graph_format(*format)) h1fmt::misuse("a matrix cannot be written as a graph");
    if (markov_.given()) h1fmt::misuse("--alpha, --no-force-stop and --escape are for .h2p output");
    if (file) {
      const h1fmt::MatrixReader reader(*file);
      write_records(select_records(reader, conversion_, workers), *format, conversion_, workers);
    } else if (input.format() == InputFormat::kVcf || input.format() == InputFormat::kBcf) {
      const bool replays = *format == OutputFormat::kBcf || *format == OutputFormat::kRawBcf;
      write_records(select_records(input, conversion_, workers, replays), *format, conversion_,
                    workers);
    } else {
      refuse_format(input);
    }
    return 0;
  }

 protected:
  void declare_shared() {
    conversion_.declare_output(options);
    conversion_.declare_selection(options);
    markov_.declare(options);
  }

  std::string input_;
  Conversion conversion_;
  MarkovFlags markov_;
};

class Convert : public Converter {
 public:
  Convert() {
    name = "convert";
    summary = "Convert between VCF, BCF, GFA, .h1m and .h2p";
    example =
        "h1 convert cohort.vcf.gz cohort.h1m\nh1 convert cohort.h1m cohort.vcf.gz --write-index";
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
