#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstring>
#include <utility>

#include "h1/options/bubbles.hpp"
#include "h1/options/selection.hpp"
#include "h1/reports/uncalled.hpp"
#include "h1fmt/io/file.hpp"
#include "h1fmt/io/output.hpp"
#include "h1fmt/io/site_filter.hpp"

namespace h1 {
namespace {

/// Few pairs of counts occur, and printing a fraction takes longer than all the rest of a line.
class CountTexts {
 public:
  /// Two counts of 10 digits, a fraction of 11 characters, and a tab behind each count.
  using Text = std::array<char, 33>;
  struct Entry {
    uint32_t carriers, called;
    uint8_t size;
    Text text;
  };

  const Entry& of(uint32_t carriers, uint32_t called) {
    // With one AN, as in a panel, rare alleles never collide. 61 spreads the others apart.
    uint16_t& place = places_[(carriers + 61 * called) % places_.size()];
    if (place == 0) {
      entries_.emplace_back();
      place = entries_.size();
    } else if (entries_[place - 1].carriers == carriers && entries_[place - 1].called == called) {
      return entries_[place - 1];
    }
    Entry& entry = entries_[place - 1];
    char* const start = entry.text.data();
    char* out = fmt::format_to(start, FMT_COMPILE("{}\t{}\t"), carriers, called);
    if (called == 0) {
      *out++ = '.';
    } else {
      out = fmt::format_to(out, FMT_COMPILE("{:g}"), static_cast<double>(carriers) / called);
    }
    entry.carriers = carriers;
    entry.called = called;
    entry.size = out - start;
    return entry;
  }

 private:
  /// Into `entries_`, from 1.
  std::array<uint16_t, 8192> places_{};
  std::vector<Entry> entries_;
};

class FrequencyTable {
 public:
  FrequencyTable(const std::string& path, bool has_groups) : output_(path) {
    output_.write("#CHROM\tPOS\tID\tREF\tALT\tAC\tAN\tAF");
    output_.write(has_groups ? "\tGROUP\n" : "\n");
  }

  /// The record of the lines that follow.
  void begin(h1fmt::Block& block, size_t record) {
    contig_ = block.contig(record);
    position_ = block.position(record);
    id_ = block.id(record);
    ref_ = block.ref(record);
    alts_ = block.alt(record);
  }

  /// Moves on to the record's first or next ALT allele.
  void next_allele() {
    const size_t end = std::ranges::find(alts_, ',') - alts_.begin();
    alt_ = alts_.substr(0, end);
    alts_.remove_prefix(std::min(end + 1, alts_.size()));
  }

  void add(uint32_t carriers, uint32_t called, std::string_view group = {}) {
    constexpr size_t kDigits = 20, kRest = 7 + kDigits + sizeof(CountTexts::Text);
    const size_t most =
        contig_.size() + id_.size() + ref_.size() + alt_.size() + group.size() + kRest;
    if (used_ + most > buffer_.size()) {
      flush();
      if (most > buffer_.size()) buffer_.resize(most);
    }
    char* out = put(buffer_.data() + used_, contig_);
    out = std::to_chars(out, out + kDigits, position_).ptr;
    *out++ = '\t';
    out = put(put(put(out, id_), ref_), alt_);
    const CountTexts::Entry& counts = counts_.of(carriers, called);
    std::memcpy(out, counts.text.data(), counts.text.size());
    out += counts.size;
    *out++ = '\t';
    if (!group.empty()) out = put(out, group);
    out[-1] = '\n';
    used_ = out - buffer_.data();
  }

  void finish() {
    flush();
    output_.commit();
  }

 private:
  /// With a tab behind it. Most fields are so short that a call to copy them would cost the most.
  static char* put(char* out, std::string_view text) {
    const size_t size = text.size();
    if (size == 1) {
      *out = text[0];
    } else if (size >= 8 && size <= 16) {
      std::memcpy(out, text.data(), 8);
      std::memcpy(out + size - 8, text.data() + size - 8, 8);
    } else {
      std::ranges::copy(text, out);
    }
    out[size] = '\t';
    return out + size + 1;
  }

  void flush() { output_.write({buffer_.data(), std::exchange(used_, 0)}); }

  io::TextFile output_;
  /// Large enough that the output does not copy it into a buffer of its own.
  std::string buffer_ = std::string(size_t{72} << 10, '\0');
  size_t used_ = 0;
  CountTexts counts_;
  uint64_t position_ = 0;
  std::string_view contig_, id_, ref_, alts_, alt_;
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
    const h1fmt::Selection selection = io::SelectionChoice{regions_, samples_}.resolve(reader);
    choose_groups(reader.samples(), selection.samples());
    FrequencyTable table(output_, !groups_file_.empty());
    selection.for_each_record(reader, [&](h1fmt::Block& block, size_t record) {
      groups_.empty() ? count_cohort(block, record, table) : count_groups(block, record, table);
    });
    table.finish();
    uncalled_.report(reader, "counts");
    return 0;
  }

 private:
  void choose_groups(const std::vector<std::string>& samples,
                     std::optional<std::vector<uint32_t>> subset) {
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

  void count_cohort(h1fmt::Block& block, size_t record, FrequencyTable& table) {
    const uint32_t alleles = block.alleles(record), called = block.called_count(record);
    if (called == 0) uncalled_.look_at(block, record);
    const bool is_choosy = criteria_.type || criteria_.min_af || criteria_.max_af;
    table.begin(block, record);
    for (uint32_t allele = 0; allele < alleles; ++allele) {
      table.next_allele();
      if (is_choosy && !criteria_.accepts(block, record, allele)) continue;
      table.add(block.carrier_count(record, allele), called);
    }
  }

  void count_groups(h1fmt::Block& block, size_t record, FrequencyTable& table) {
    const h1fmt::Genotypes calls = block.genotypes(record);
    uncalled_.look_at(block, record);
    table.begin(block, record);
    std::vector<uint32_t> carriers(groups_.size());
    for (uint32_t allele = 0; allele < calls.alleles.size(); ++allele) {
      table.next_allele();
      size_t carrying = 0;
      for (size_t i = 0; i < groups_.size(); ++i) {
        carriers[i] = groups_[i].second.carrier_count(calls, allele);
        carrying += carriers[i] > 0;
      }
      for (size_t i = 0; i < groups_.size(); ++i) {
        if (only_private_ && (carrying != 1 || carriers[i] == 0)) continue;
        const uint32_t called = groups_[i].second.called_count(calls);
        if (!criteria_.accepts(block.type(record, allele), carriers[i], called)) continue;
        table.add(carriers[i], called, groups_[i].first);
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
  UncalledRecords uncalled_;
  std::vector<std::pair<std::string, h1fmt::SampleGroup>> groups_;
};

const Registered<Freq> freq_command;

}  // namespace
}  // namespace h1
