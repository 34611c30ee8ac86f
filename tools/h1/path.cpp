#include "h1/command.hpp"
#include "h1/graph_commands.hpp"
#include "io/output.hpp"

namespace h1 {
namespace {

class Path : public Command {
 public:
  Path() {
    name = "path";
    summary = "Print a haplotype's steps through the graph, or its sequence";
    example = "h1 path graph.h2p 'HG002#1' --fasta\nh1 path graph.h2p --list --through 1042";
    options = {
        required({"FILE", "", "An .h2p file", &file_}),
        {"HAPLOTYPE", "", "A path's name, or SAMPLE, SAMPLE#1 or SAMPLE#1#CONTIG", &haplotype_},
        {"--fasta", "", "Print the sequence instead of the steps", &fasta_},
        {"-l,--list", "", "List the paths instead", &list_},
        {"--through", "SEGMENT", "List only the paths that visit this segment", &through_},
        {"-o,--output", "FILE", "Write here instead of to standard output", &output_},
    };
  }

  int run() override {
    list_ = list_ || !through_.empty();
    if (list_ != haplotype_.empty() || (list_ && fasta_)) {
      h1fmt::misuse("give either a haplotype, with or without --fasta, or --list");
    }
    refuse_same_file({file_}, output_);
    Workers workers;
    h1fmt::GraphReader reader(Input(file_, workers).into_container());
    Output out(output_);
    if (list_) {
      list_graph_paths(reader, through_, out);
    } else {
      print_graph_paths(reader, haplotype_, fasta_, out);
    }
    out.commit();
    return 0;
  }

 private:
  std::string file_, haplotype_, through_, output_ = "-";
  bool fasta_ = false, list_ = false;
};

const Registered<Path> registered;

}  // namespace
}  // namespace h1
