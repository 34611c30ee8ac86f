#include "h1/reports/graph_stats.hpp"
#include "h1/reports/matrix_reports.hpp"
#include "h1/terminal.hpp"
#include "h1fmt/dual.hpp"
#include "h1fmt/io/file.hpp"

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
    const io::File file(input_);
    const bool has_graph =
        file.container() && file.container()->header().kind == h1fmt::FileKind::kPaths;
    if (!has_graph && (graph_.contexts || graph_.markov.resolve() ||
                       graph_.min_events != GraphStatsOptions().min_events)) {
      h1fmt::misuse("--contexts, --min-events and the path coder's options are for .h2p files");
    }
    Json json = Json::object();
    std::string text;
    if (!has_graph || (!file.has_own_paths() && !graph_.contexts))
      text = tabulate_matrix(file.matrix(), json);
    if (has_graph) {
      const std::string report = graph_report(*file.container());
      if (as_json_) json.update(Json::parse(report));
      text += (text.empty() ? "" : "\n") + report;
    }
    print(as_json_ ? json_text(json) : text);
    return 0;
  }

 private:
  std::string graph_report(const h1fmt::Container& file) const {
    h1fmt::GraphReader reader(file);
    std::optional<h1fmt::DualGraph> dual;
    if (!reader.stores_paths() && h1fmt::DualGraph::is_in(file)) dual.emplace(file);
    h1fmt::StringSink report;
    print_graph_stats(reader, dual ? dual->paths() : reader.path_source(), graph_, as_json_,
                      report);
    return std::move(report.bytes);
  }

  std::string input_;
  bool as_json_ = false;
  GraphStatsOptions graph_;
};

const Registered<Stats> stats_command;

}  // namespace
}  // namespace h1
