#include "h1/command.hpp"
#include "h1/graph_commands.hpp"
#include "h1/matrix_reports.hpp"
#include "h1/open_matrix.hpp"

namespace h1 {
namespace {

class Stats : public Command {
 public:
  Stats() {
    name = "stats";
    summary = "Print the paper's tables for a file";
    example = "h1 stats cohort.h1m";
    options = {required({"FILE", "", "An .h1m or .h2p file", &input_}),
               {"--json", "", "Print JSON", &as_json_}};
    graph_.declare(options);
  }

  int run() override {
    Workers workers;
    Input input(input_, workers);
    std::optional<h1fmt::Container> file;
    if (input.format() == InputFormat::kContainer) file = input.into_container();
    if (file && file->header().kind == h1fmt::FileKind::kPaths) {
      h1fmt::GraphReader reader(*file);
      Output out("-");
      print_graph_stats(reader, reader.path_source(), graph_, as_json_, out);
      out.commit();
      return 0;
    }
    if (graph_.contexts || graph_.markov.given()) {
      h1fmt::misuse("--contexts and the path coder's options are for .h2p files");
    }
    Json json = Json::object();
    const std::string text =
        tabulate_matrix(file ? h1fmt::MatrixReader(*file) : open_matrix(input, workers), json);
    print(as_json_ ? json_text(json) : text);
    return 0;
  }

 private:
  std::string input_;
  bool as_json_ = false;
  GraphStatsOptions graph_;
};

const Registered<Stats> registered;

}  // namespace
}  // namespace h1
