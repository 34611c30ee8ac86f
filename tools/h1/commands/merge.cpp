
#include <algorithm>
#include <array>

#include "h1/options/conversion.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

class MergeCommand : public Command {
 public:
  MergeCommand() {
    name = "merge";
    summary = "Join cohorts, files with the same samples, or graphs with the same nodes";
    example = "h1 merge -o all.h1m snv.h1m sv.h1m";
    options = {
        {"IN", "", "The files to join", &inputs_},
        required({"-o,--output", "FILE", "The file to write, or - for standard output", &output_}),
        {"-l,--file-list", "FILE", "More files to join, one on each line", &list_}};
    flags_.declare_joining(options);
    flags_.declare_output(options);
    flags_.declare_shape(options);
  }

  int run() override {
    const io::ConvertOptions chosen = flags_.resolve();
    if (!chosen.format && !io::format_of_path(output_)) {
      h1fmt::misuse("the name " + io::display_name(output_) + " does not tell the format: give -O");
    }
    if (!list_.empty()) {
      io::refuse_same_file({list_}, output_);
      for (std::string& path : io::read_file_list(list_)) inputs_.push_back(std::move(path));
    }
    io::merge(inputs_, output_, chosen);
    return 0;
  }

 private:
  std::vector<std::string> inputs_;
  std::string output_, list_;
  ConversionFlags flags_;
};

const Registered<MergeCommand> merge_command;

}  // namespace
}  // namespace h1
