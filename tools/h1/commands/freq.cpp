#include <fmt/format.h>

#include <algorithm>
#include <unordered_map>

#include "h1/options/bubbles.hpp"
#include "h1/options/selection.hpp"
#include "h1/reports/uncalled.hpp"
#include "h1fmt/io/file.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

class FrequencyTable {
 public:
  FrequencyTable(const std::string& path, bool has_groups) : output_(path) {
    output_.write("#CHROM\tPOS\tID\tREF\tALT\tAC\tAN\tAF");
    output_.write(has_groups ? "\tGROUP\n" : "\n");
  }

  void add(h1fmt::Block& block, size_t record, uint32_t allele, uint32_t carriers, uint32_t called,
           std::string_view group = {}) {
    const fmt::format_int position(block.position(record));
    const std::string_view alts = block.alt(record);
    line_.clear();
    for (const std::string_view field :
         {std::string_view(block.contig(record)),
          std::string_view(position.data(), position.size()), block.id(record), block.ref(record),
          block.alleles(record) == 1 ? alts : h1fmt::alt_alleles(alts)[allele]}) {
      line_.append(field);
      line_.push_back('\t');
    }
    line_.append(counts(carriers, called));
    if (!group.empty()) line_.push_back('\t');
    line_.append(group);
    line_.push_back('\n');
    output_.write({line_.data(), line_.size()});
  }

  void finish() { output_.commit(); }

 private:
  /// Few pairs of counts occur, and printing a fraction takes longer than all the rest.
  const std::string& counts(uint32_t carriers, uint32_t called) {
    if (counts_.size() > 100000) counts_.clear();
    std::string& text = counts_[uint64_t{called} << 32 | carriers];
    if (!text.empty()) return text;
    if (called == 0) return text = "0\t0\t.";
    return text = fmt::format("{}\t{}\t{:g}", carriers, called,
                              static_cast<double>(carriers) / called);
  }

  io::Output output_;
  fmt::memory_buffer line_;
  std::unordered_map<uint64_t, std::string> counts_;
};

class Freq : public Command {
 public:
  Freq() {
    name = "freq";
    summary = "Print allele counts and frequencies, for the cohort, a subset or each group";
    example = "h1 freq cohort.h1m -r chr1:1-20\nh1 freq cohort.h1m --groups groups.tsv --private";
    options = {required({"FILE", "", "An .h1m or .h2p file", &input_}),
               {"--groups", "FILE", "Count within groups; each line has a sample and its group",
                &groups_file_},
               {"--private", "", "Only the alleles that one group alone carries", &only_private_},
               {"-o,--output", "FILE", "Write here, not to standard output", &output_}};
    declare(options, regions_);
    declare(options, samples_);
    criteria_options_.declare(options);
    bubbles_.declare(options);
  }

  int run() override {
    io::refuse_same_file({input_, groups_file_}, output_);
    refuse_as_output(regions_, samples_, output_);
    if (only_private_ && groups_file_.empty()) h1fmt::misuse("--private needs --groups");
    criteria_ = criteria_options_.resolve();
    const h1fmt::MatrixReader reader = io::File(input_).matrix({bubbles_.resolve(), regions_});
    const h1fmt::RegionSet regions = regions_.resolve(reader);
    choose_groups(reader.samples());
    FrequencyTable table(output_, !groups_file_.empty());
    UncalledRecords uncalled;
    h1fmt::for_each_record(reader, regions, [&](h1fmt::Block& block, size_t record) {
      uncalled.look_at(block, record);
      groups_.empty() ? count_cohort(block, record, table) : count_groups(block, record, table);
    });
    table.finish();
    uncalled.report(reader, "counts");
    return 0;
  }

 private:
  void choose_groups(const std::vector<std::string>& samples) {
    auto subset = samples_.resolve(samples);
    if (subset) std::ranges::sort(*subset);
    if (groups_file_.empty()) {
      if (subset) groups_.emplace_back("", h1fmt::SampleGroup(*subset, samples.size()));
      return;
    }
    for (io::NamedGroup& group : io::read_groups(groups_file_, samples)) {
      std::erase_if(group.members, [&](uint32_t sample) {
        return subset && !std::ranges::binary_search(*subset, sample);
      });
      groups_.emplace_back(group.name, h1fmt::SampleGroup(group.members, samples.size()));
    }
  }

  void count_cohort(h1fmt::Block& block, size_t record, FrequencyTable& table) const {
    for (uint32_t allele = 0; allele < block.alleles(record); ++allele) {
      if (!criteria_.accepts(block, record, allele)) continue;
      table.add(block, record, allele, block.carrier_count(record, allele),
                block.called_count(record));
    }
  }

  void count_groups(h1fmt::Block& block, size_t record, FrequencyTable& table) {
    const h1fmt::Genotypes calls = block.genotypes(record);
    std::vector<uint32_t> carriers(groups_.size());
    for (uint32_t allele = 0; allele < calls.alleles.size(); ++allele) {
      size_t carrying = 0;
      for (size_t i = 0; i < groups_.size(); ++i) {
        carriers[i] = groups_[i].second.carrier_count(calls, allele);
        carrying += carriers[i] > 0;
      }
      for (size_t i = 0; i < groups_.size(); ++i) {
        if (only_private_ && (carrying != 1 || carriers[i] == 0)) continue;
        const uint32_t called = groups_[i].second.called_count(calls);
        if (!criteria_.accepts(block.type(record, allele), carriers[i], called)) continue;
        table.add(block, record, allele, carriers[i], called, groups_[i].first);
      }
    }
  }

  std::string input_, groups_file_, output_ = "-";
  bool only_private_ = false;
  io::RegionChoice regions_;
  io::SampleChoice samples_;
  CriteriaOptions criteria_options_;
  BubbleFlags bubbles_;
  h1fmt::AlleleCriteria criteria_;
  std::vector<std::pair<std::string, h1fmt::SampleGroup>> groups_;
};

const Registered<Freq> registered;

}  // namespace
}  // namespace h1
