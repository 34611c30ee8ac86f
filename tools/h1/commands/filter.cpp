#include <fmt/format.h>

#include <algorithm>

#include "h1/options/bubbles.hpp"
#include "h1/reports/uncalled.hpp"
#include "h1fmt/io/file.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

class Filter : public Command {
 public:
  Filter() {
    name = "filter";
    summary = "List the haplotypes, or samples, that have a combination of alleles";
    example = "h1 filter cohort.h1m --all chr1:5:T:A --none chr1:15:G:C";
    options = {
        required({"FILE", "", "An .h1m or .h2p file", &input_}),
        {"--all", "LIST", "Alleles that must all be carried: IDs or CHROM:POS:REF:ALT", &all_},
        {"--any", "LIST", "Alleles of which at least one must be carried", &any_},
        {"--none", "LIST", "Alleles that must be known to be absent", &none_},
        {"--samples", "", "List samples, which may have the alleles on different haplotypes",
         &by_sample_},
        {"-o,--output", "FILE", "Write here, not to standard output", &output_}};
    bubbles_.declare(options);
  }

  int run() override {
    io::refuse_same_file({input_}, output_);
    if (all_.empty() && any_.empty() && none_.empty()) h1fmt::misuse("give --all, --any or --none");
    io::MatrixRequest request{bubbles_.resolve()};
    for (const auto* names : {&all_, &any_, &none_}) {
      request.alleles.insert(request.alleles.end(), names->begin(), names->end());
    }
    const h1fmt::MatrixReader reader = io::File(input_).matrix(request);
    const std::vector<std::string>& samples = reader.samples();
    h1fmt::AlleleFinder finder(reader);
    // One search finds the names of all three lists.
    const auto named = io::resolve_alleles(finder, request.alleles);
    auto next = named.begin();
    const auto hits_of = [&](const std::vector<std::string>& arguments) {
      const auto first = next;
      for (const std::string& argument : arguments) next += std::ranges::count(argument, ',') + 1;
      return std::vector(first, next);
    };
    const h1fmt::FilterAnswer answer =
        h1fmt::filter(finder, {hits_of(all_), hits_of(any_), hits_of(none_), by_sample_});
    UncalledRecords uncalled;
    for (const h1fmt::AlleleHit& hit : answer.without_genotypes) {
      uncalled.look_at(finder.block(hit.block), hit.record);
    }
    uncalled.report(reader, "carriers");
    warn_of_phase(answer.doubtful, samples, "--samples needs no phase");

    io::TextFile output(output_);
    const uint32_t ploidy = answer.matches.ploidy;
    answer.matches.haplotypes.for_each([&](uint32_t column) {
      output.write(samples[column / ploidy]);
      output.write(by_sample_ ? "\n" : fmt::format("#{}\n", column % ploidy + 1));
    });
    output.commit();
    return 0;
  }

 private:
  std::string input_, output_ = "-";
  std::vector<std::string> all_, any_, none_;
  bool by_sample_ = false;
  BubbleFlags bubbles_;
};

const Registered<Filter> filter_command;

}  // namespace
}  // namespace h1
