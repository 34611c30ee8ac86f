#include "h1/options/conversion.hpp"

namespace h1 {
namespace {

class MergeCommand : public Command {
 public:
  MergeCommand() {
    name = "merge";
    summary = "Join files with the same samples, the same records, or the same nodes";
    example = "h1 merge -o all.h1m snv.h1m sv.h1m";
    options = {
        required({"IN", "", "The files to join", &inputs_}),
        required({"-o,--output", "FILE", "The file to write, or - for standard output", &output_})};
    flags_.declare_output(options);
    flags_.declare_shape(options);
  }

  int run() override {
    const io::ConvertOptions chosen = flags_.resolve();
    if (!chosen.format && !io::format_of_path(output_)) {
      h1fmt::misuse("the name " + output_ + " does not tell the format: give -O");
    }
    io::merge(inputs_, output_, chosen);
    return 0;
  }

 private:
  std::vector<std::string> inputs_;
  std::string output_;
  ConversionFlags flags_;
};

const Registered<MergeCommand> registered;

}  // namespace
}  // namespace h1
