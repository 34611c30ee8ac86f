#include "h1/options/bubbles.hpp"
#include "h1/options/graph.hpp"
#include "h1/options/selection.hpp"
#include "h1fmt/io/haplotypes.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

class Path : public Command {
 public:
  Path() {
    name = "path";
    summary = "Print a haplotype's steps through the graph, or its sequence";
    example =
        "h1 path cohort.h1m 'S1#1' -r chr1:1-20\nh1 path cohort.h1m 'S1#1' --fasta --reference "
        "ref.fa\n"
        "h1 path graph.h2p --list --through 2";
    options = {
        required({"FILE", "", "An .h1m or .h2p file", &file_}),
        {"HAPLOTYPE", "", "A path's name, or SAMPLE, SAMPLE#1 or SAMPLE#1#CONTIG", &haplotype_},
        {"--fasta", "", "Print the sequence instead of the steps", &fasta_},
        {"-l,--list", "", "List the paths instead", &list_},
        {"--through", "SEGMENT", "List only the paths that visit this segment", &through_},
        {"-o,--output", "FILE", "Write here instead of to standard output", &output_},
        reference_option(request_.reference),
    };
    bubbles_.declare_reference(options);
    declare(options, request_.regions);
  }

  int run() override {
    list_ = list_ || !through_.empty();
    if (list_ != haplotype_.empty() || (list_ && fasta_)) {
      h1fmt::misuse("give either a haplotype, with or without --fasta, or --list");
    }
    io::refuse_same_file({file_, request_.reference, request_.regions.file}, output_);
    request_.bubbles = bubbles_.resolve();
    const io::File file(file_);
    io::TextFile out(output_);
    if (list_) {
      io::write_path_list(file, through_, out, request_);
    } else {
      (fasta_ ? io::write_sequences : io::write_steps)(file, haplotype_, out, request_);
    }
    out.commit();
    return 0;
  }

 private:
  io::PathRequest request_;
  BubbleFlags bubbles_;
  std::string file_, haplotype_, through_, output_ = "-";
  bool fasta_ = false, list_ = false;
};

const Registered<Path> path_command;

}  // namespace
}  // namespace h1
