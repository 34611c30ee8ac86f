#include "h1/command.hpp"
#include "h1/dual_commands.hpp"
#include "h1/open_matrix.hpp"
#include "io/output.hpp"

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
        dual_.reference_option(),
        ref_path_option(ref_path_),
    };
    regions_.declare(options);
  }

  int run() override {
    list_ = list_ || !through_.empty();
    if (list_ != haplotype_.empty() || (list_ && fasta_)) {
      h1fmt::misuse("give either a haplotype, with or without --fasta, or --list");
    }
    refuse_same_file({file_, dual_.reference}, output_);
    Workers workers;
    Input input(file_);
    const OpenedFile file(input);
    Output out(output_);
    if (file.has_own_paths()) {
      print_own_paths(file, out);
    } else if (list_) {
      if (regions_.is_set()) h1fmt::misuse("--list takes no region for a matrix");
      list_haplotypes(file.matrix(workers), through_, out);
    } else {
      print_haplotype(file.matrix(workers), haplotype_, regions_, dual_, fasta_, out);
    }
    out.commit();
    return 0;
  }

 private:
  /// The file itself, or else what is asked for of it as a temporary .h2p.
  h1fmt::Container stored_graph(const OpenedFile& file) const {
    if (file.container && !regions_.is_set()) return *file.container;
    LoadedGraph graph = file.graph();
    if (regions_.is_set()) select_regions(graph, regions_, ref_path_);
    Scratch scratch;
    h1fmt::ContainerWriter writer(scratch, {h1fmt::FileKind::kPaths});
    h1fmt::write_graph(writer, graph.graph, graph.text, graph.paths);
    writer.finish();
    return h1fmt::Container(
        scratch.into_source((regions_.is_set() ? "that region of " : "") + graph.name));
  }

  void print_own_paths(const OpenedFile& file, h1fmt::Sink& out) const {
    if (dual_.given()) h1fmt::misuse("--reference is for a matrix; this graph has its own bases");
    h1fmt::GraphReader reader(stored_graph(file));
    if (list_) {
      list_graph_paths(reader, through_, out);
    } else {
      print_graph_paths(reader, haplotype_, fasta_, out);
    }
  }

  RegionOptions regions_;
  DualFlags dual_;
  std::string file_, haplotype_, through_, ref_path_, output_ = "-";
  bool fasta_ = false, list_ = false;
};

const Registered<Path> registered;

}  // namespace
}  // namespace h1
