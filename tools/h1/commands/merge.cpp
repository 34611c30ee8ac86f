#include "h1fmt/io/merge.hpp"

#include <algorithm>
#include <array>

#include "h1/options/conversion.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

/// In the order of h1fmt::Multiallelics.
constexpr std::array<const char*, 5> kKinds = {"none", "snps", "indels", "both", "all"};

class MergeCommand : public Command {
 public:
  MergeCommand() {
    name = "merge";
    summary = "Join cohorts, files with the same samples, or graphs with the same nodes";
    example = "h1 merge -o all.h1m snv.h1m sv.h1m";
    options = {
        {"IN", "", "The files to join", &inputs_},
        required({"-o,--output", "FILE", "The file to write, or - for standard output", &output_}),
        {"-l,--file-list", "FILE", "More files to join, one on each line", &list_},
        {"-m,--merge",
         "KIND",
         "Which variants at one position become one record though they share no ALT (default: "
         "both)",
         &multiallelics_,
         {kKinds.begin(), kKinds.end()}},
        {"-0,--missing-to-ref", "", "Where a cohort has no record, call it 0/0 and not ./.",
         &joining_.missing_to_ref},
        {"--force-samples", "", "Keep a sample that an earlier file has too, as 2:NAME",
         &joining_.force_samples}};
    flags_.declare_output(options);
    flags_.declare_shape(options);
  }

  int run() override {
    const io::ConvertOptions chosen = flags_.resolve();
    if (!chosen.format && !io::format_of_path(output_)) {
      h1fmt::misuse("the name " + output_ + " does not tell the format: give -O");
    }
    if (!list_.empty()) {
      io::refuse_same_file({list_}, output_);
      for (std::string& path : io::read_file_list(list_)) inputs_.push_back(std::move(path));
    }
    joining_.multiallelics = static_cast<h1fmt::Multiallelics>(
        std::find(kKinds.begin(), kKinds.end(), multiallelics_) - kKinds.begin());
    io::merge_with(joining_, inputs_, output_, chosen);
    return 0;
  }

 private:
  std::vector<std::string> inputs_;
  std::string output_, list_, multiallelics_ = "both";
  h1fmt::MergeOptions joining_;
  ConversionFlags flags_;
};

const Registered<MergeCommand> merge_command;

}  // namespace
}  // namespace h1
