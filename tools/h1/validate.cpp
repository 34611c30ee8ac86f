#include "h1/validate.hpp"

#include <cstdio>

#include "gfa/writer.hpp"
#include "h1/command.hpp"
#include "h1/json.hpp"
#include "h1fmt/dual.hpp"
#include "io/input.hpp"
#include "io/report.hpp"
#include "vcf/vcf_line.hpp"

namespace h1 {
namespace {

using h1fmt::Error;
using h1fmt::ErrorKind;

void check_matrix(const h1fmt::Container& file, Workers& workers) {
  const h1fmt::MatrixReader matrix(file);
  matrix.header();
  Progress progress("checking " + file.source().name(), matrix.index().size());
  OrderedJobs<size_t> jobs(workers, [&](size_t number) { progress.update(number + 1); });
  size_t blocks = 0;
  for (const h1fmt::SectionEntry& entry : file.sections()) {
    if (entry.type != "BLCK" || !entry.known()) continue;
    jobs.submit([&, number = blocks++] {
      h1fmt::Block block = matrix.block(number);
      file.blame(entry, [&] { check_block(block, matrix.samples().size()); });
      return number;
    });
  }
  jobs.finish();
}

void check_content(const h1fmt::Container& file, Workers& workers) {
  if (h1fmt::MatrixReader::holds_matrix(file)) check_matrix(file, workers);
  if (file.header().kind != h1fmt::FileKind::kPaths) return;
  {
    h1fmt::GraphReader graph(file);
    graph.validate();
    if (const h1fmt::SectionEntry* text = file.find("GTXT")) {
      file.blame(*text, [&] { h1fmt::gfa::check_text(graph); });
    }
  }
  if (h1fmt::DualGraph::is_in(file)) h1fmt::validate_dual(file);
}

/// Every damaged section; or, if there is none, the first rule that the file breaks.
std::vector<Error> find_faults(const std::string& path, Workers& workers) {
  std::vector<Error> faults;
  const auto attempt = [&](const auto& check) {
    try {
      check();
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::kUsage || error.kind() == ErrorKind::kIo) throw;
      faults.push_back(error);
    }
  };
  attempt([&] {
    const h1fmt::Container file = Input(path).into_container();
    for (const h1fmt::SectionEntry& entry : file.sections()) attempt([&] { file.read(entry); });
    if (faults.empty()) check_content(file, workers);
  });
  return faults;
}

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
               threads_option(threads_)};
  }

  int run() override {
    Workers workers(threads_);
    const std::vector<Error> faults = find_faults(input_, workers);
    const ErrorKind verdict = std::ranges::count(faults, ErrorKind::kCorrupt, &Error::kind) > 0
                                  ? ErrorKind::kCorrupt
                                  : ErrorKind::kUnsupported;
    if (as_json_) {
      Json report = {{"file", input_},
                     {"class", faults.empty() ? "valid" : class_name(verdict)},
                     {"faults", Json::array()}};
      for (const Error& fault : faults) report["faults"].push_back(json_of(fault));
      print(json_text(report));
    } else if (faults.empty()) {
      print(input_ + ": valid\n");
    } else {
      for (const Error& fault : faults) std::fprintf(stderr, "h1: %s\n", fault.what());
    }
    return faults.empty() ? 0 : static_cast<int>(verdict);
  }

 private:
  std::string input_;
  bool as_json_ = false;
  uint64_t threads_ = 0;
};

const Registered<Validate> registered;

}  // namespace

void check_block(h1fmt::Block& block, size_t samples) {
  std::vector<h1fmt::Record> records = block.records();
  if (block.text_hash() == 0) return;
  hash_records(records, samples);
  if (h1fmt::text_hash(records) != block.text_hash()) {
    h1fmt::corrupt("text-hash", "the block's text does not match its hash");
  }
}

void check_file(const h1fmt::Container& file, Workers& workers) {
  for (const h1fmt::SectionEntry& entry : file.sections()) file.read(entry);
  check_content(file, workers);
}

}  // namespace h1
