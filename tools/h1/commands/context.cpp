#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "h1/options/bubbles.hpp"
#include "h1fmt/io/haplotypes.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

class Context : public Command {
 public:
  Context() {
    name = "context";
    summary = "Show the distinct paths around an allele, and the haplotypes on each";
    example = "h1 context cohort.h2p chr1:5:T:C --flank 500";
    options = {required({"FILE", "", "An .h1m or .h2p file", &file_}),
               required({"ALLELE", "", "An ID, or CHROM:POS:REF:ALT", &allele_}),
               {"--flank", "N", "Bases to show on either side (default: 100)", &flank_},
               {"-o,--output", "FILE", "Write here, not to standard output", &output_}};
    bubbles_.declare(options);
  }

  int run() override {
    io::refuse_same_file({file_}, output_);
    const auto ways = io::surroundings(io::File(file_), allele_, flank_, bubbles_.resolve());
    io::TextFile out(output_);
    out.write("#CARRIER\tCOUNT\tPATH\tHAPLOTYPES\n");
    constexpr std::array kAnswers = {"yes", "no", "."};
    for (const auto& [call, path, haplotypes] : ways) {
      out.write(fmt::format("{}\t{}\t{}\t{}\n", kAnswers[call], haplotypes.size(), path,
                            fmt::join(haplotypes, ",")));
    }
    out.commit();
    return 0;
  }

 private:
  std::string file_, allele_, output_ = "-";
  uint64_t flank_ = 100;
  BubbleFlags bubbles_;
};

const Registered<Context> context_command;

}  // namespace
}  // namespace h1
