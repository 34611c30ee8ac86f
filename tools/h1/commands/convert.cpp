// `convert` and `view`: one conversion under two command lines.
#include "h1/options/conversion.hpp"

namespace h1 {
namespace {

class Converter : public Command {
 public:
  int run() override {
    const io::ConvertOptions chosen = flags_.resolve();
    if (!chosen.format && !io::format_of_path(output_) && output_ != "-" && name == "convert") {
      h1fmt::misuse("the name " + output_ +
                    " does not tell the format: end it in .h1m, .h2p, .vcf, .vcf.gz, .bcf, .gfa or "
                    ".gfa.gz, or give -O");
    }
    io::convert(input_, output_, chosen);
    return 0;
  }

 protected:
  void declare_shared() {
    flags_.declare_output(options);
    flags_.declare_selection(options);
    flags_.declare_shape(options);
    flags_.declare_paths(options);
  }

  std::string input_, output_ = "-";
  ConversionFlags flags_;
};

class Convert : public Converter {
 public:
  Convert() {
    name = "convert";
    summary = "Convert between VCF, BCF, GFA, .h1m and .h2p";
    example =
        "h1 convert cohort.vcf.gz cohort.h1m\nh1 convert cohort.h1m cohort.vcf.gz --write-index\n"
        "h1 convert cohort.vcf.gz cohort.gfa --reference ref.fa\nh1 convert graph.gfa graph.vcf";
    options = {required({"IN", "", "The file to read, or - for standard input", &input_}),
               required({"OUT", "", "The file to write, or - for standard output", &output_})};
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
               {"-o,--output", "FILE", "Write here, not to standard output", &output_}};
    flags_.declare_header(options);
    declare_shared();
  }
};

const Registered<Convert> convert;
const Registered<View> view;

}  // namespace
}  // namespace h1
