#include "h1/command.hpp"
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
  }

  int run() override {
    Json json = Json::object();
    const std::string text = tabulate_matrix(open_matrix(input_), json);
    print(as_json_ ? json_text(json) : text);
    return 0;
  }

 private:
  std::string input_;
  bool as_json_ = false;
};

const Registered<Stats> registered;

}  // namespace
}  // namespace h1
