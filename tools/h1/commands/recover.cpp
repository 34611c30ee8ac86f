#include <fmt/format.h>

#include "h1/command.hpp"
#include "h1fmt/io/check.hpp"

namespace h1 {
namespace {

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
    const io::Recovery report = io::recover(input_, output_);
    for (const auto& [begin, end] : report.gaps) {
      io::note(fmt::format("damaged: bytes {} to {}", begin, end - 1));
    }
    for (const std::string& loss : report.losses) io::note("lost: " + loss);
    io::note("saved: " + report.saved + (report.losses.empty() ? "; nothing is lost" : ""));
    return report.losses.empty() ? 0 : static_cast<int>(h1fmt::ErrorKind::kCorrupt);
  }

 private:
  std::string input_, output_;
};

const Registered<Recover> recover_command;

}  // namespace
}  // namespace h1
