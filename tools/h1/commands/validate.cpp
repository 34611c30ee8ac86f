#include <cstdio>

#include "h1/command.hpp"
#include "h1/reports/json.hpp"
#include "h1/terminal.hpp"
#include "h1fmt/io/check.hpp"

namespace h1 {
namespace {

using h1fmt::Error;
using h1fmt::ErrorKind;

const char* class_name(ErrorKind kind) {
  return kind == ErrorKind::kCorrupt ? "corrupt" : "unsupported";
}

Json json_of(const Error& fault) {
  const auto unless_empty = [](const std::string& text) {
    return text.empty() ? Json(nullptr) : Json(text);
  };
  const std::optional<uint64_t> offset = fault.offset();
  return {{"class", class_name(fault.kind())},
          {"offset", offset ? Json(*offset) : Json(nullptr)},
          {"section", unless_empty(fault.section())},
          {"rule", unless_empty(fault.rule())},
          {"cause", fault.cause()}};
}

class Validate : public Command {
 public:
  Validate() {
    name = "validate";
    summary = "Check a file against every rule of the specification";
    example = "h1 validate cohort.h1m\nh1 validate graph.h2p --json";
    options = {required({"FILE", "", "An .h1m or .h2p file", &input_}),
               {"--json", "", "Print JSON", &as_json_},
               {"--strict", "", "Exit with 1 after a warning too", &is_strict_},
               threads_option(threads_)};
  }

  int run() override {
    std::vector<std::string> warnings;
    io::Context context = io::current_context();
    context.on_message = [&, say = context.on_message](io::Severity severity,
                                                       std::string_view text) {
      if (severity == io::Severity::kWarning) warnings.emplace_back(text);
      if (!as_json_) say(severity, text);
    };
    const std::vector<Error> faults = io::validate(input_, thread_count(threads_), context);
    const ErrorKind verdict = std::ranges::count(faults, ErrorKind::kCorrupt, &Error::kind) > 0
                                  ? ErrorKind::kCorrupt
                                  : ErrorKind::kUnsupported;
    if (as_json_) {
      Json report = {{"file", io::display_name(input_)},
                     {"class", faults.empty() ? "valid" : class_name(verdict)},
                     {"faults", Json::array()},
                     {"warnings", warnings}};
      for (const Error& fault : faults) report["faults"].push_back(json_of(fault));
      print(json_text(report));
    } else if (faults.empty()) {
      print(io::display_name(input_) + ": valid\n");
    } else {
      for (const Error& fault : faults) std::fprintf(stderr, "h1: %s\n", fault.what());
    }
    return faults.empty() ? int{is_strict_ && !warnings.empty()} : static_cast<int>(verdict);
  }

 private:
  std::string input_;
  bool as_json_ = false, is_strict_ = false;
  uint64_t threads_ = 0;
};

const Registered<Validate> validate_command;

}  // namespace
}  // namespace h1
