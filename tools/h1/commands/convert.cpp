// `convert` and `view`: one conversion under two command lines.
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <set>

#include "h1/options/conversion.hpp"

namespace h1 {
namespace {

/// Text that a shell takes as one word, whatever it holds.
std::string shell_word(std::string_view text) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("+,-./:=_").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? "'\\''" : std::string(1, c);
  return word + "'";
}

class Converter : public Command {
 public:
  int run() override {
    const io::ConvertOptions chosen = flags_.resolve();
    if (!chosen.format && !io::format_of_path(output_) && output_ != "-" &&
        !output_.starts_with("/dev/") && name == "convert") {
      h1fmt::misuse("the name " + io::display_name(output_) +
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
    flags_.declare_filters(options);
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
    example =
        "h1 view cohort.h1m -r chr1:1-20 -s S1,S2\nh1 view cohort.h1m -v snps -m2 -M2 -q 0.1:minor";
    options = {{"FILE", "", "The file to read; standard input if it is - or left out", &input_},
               {"REGION", "", "As for -r", &regions_},
               {"-o,--output", "FILE", "Write here, not to standard output", &output_}};
    flags_.declare_header(options);
    declare_shared();
    options.push_back(
        {"-i,--include", "EXPR", "Left to bcftools: shows the command", refusal("-i")});
    options.push_back({"-e,--exclude", "EXPR", "The same", refusal("-e")});
  }

  int run() override {
    if (input_.empty() && isatty(STDIN_FILENO))
      h1fmt::misuse("FILE is required; see 'h1 view --help'");
    if (input_.empty()) input_ = "-";
    if (!expression_.empty()) {
      h1fmt::misuse("h1 has no expressions, but bcftools takes its output: " + pipeline());
    }
    for (const std::string& region : regions_) flags_.set("regions", region);
    return Converter::run();
  }

 private:
  /// bcftools judges an expression on all samples and fields, so only the flags that choose the
  /// place go before it, and the others after.
  std::string pipeline() const {
    std::string before = "h1 view " + shell_word(io::display_name(input_)), after;
    for (const std::string& region : regions_) before += " -r " + shell_word(region);
    for (const std::string& flag : given_flags) {
      const auto is_any = [name = flag.substr(0, flag.find('='))](
                              const std::set<std::string>& names) { return names.contains(name); };
      if (is_any({"--include", "--exclude"})) continue;
      const bool is_early =
          is_any({"--regions", "--regions-file", "--ref-path", "--nested", "--max-ref"});
      const size_t value = flag.find('=') + 1;
      (is_early ? before : after) +=
          " " + shell_word(flag.substr(0, value) + io::display_name(flag.substr(value)));
    }
    return before + " -Ou | bcftools view" + expression_ +
           (after.empty() ? "" : " -Ou | h1 view" + after);
  }

  Setter refusal(const char* flag) {
    return [this, flag](const std::string& text) {
      expression_.append(" ").append(flag) += " " + shell_word(text);
    };
  }

  std::vector<std::string> regions_;
  std::string expression_;
};

const Registered<Convert> convert;
const Registered<View> view;

}  // namespace
}  // namespace h1
