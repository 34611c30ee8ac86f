#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <map>
#include <numeric>

#include "h1/options/bubbles.hpp"
#include "h1/options/selection.hpp"
#include "h1/reports/uncalled.hpp"
#include "h1fmt/io/file.hpp"
#include "h1fmt/io/output.hpp"
#include "h1fmt/io/site_filter.hpp"

namespace h1 {
namespace {

using NamedHits = std::vector<std::vector<h1fmt::AlleleHit>>;

class CarrierTable {
 public:
  CarrierTable(const std::vector<std::string>& samples, std::optional<h1fmt::SampleGroup> subset,
               const std::string& path)
      : samples_(samples), subset_(std::move(subset)), output_(path) {
    for (const std::string& sample : samples)
      longest_name_ = std::max(longest_name_, sample.size());
    output_.write("#CHROM\tPOS\tREF\tALT\tSAMPLE\tHAPLOTYPE\n");
  }

  static std::string site(h1fmt::Block& block, size_t record, std::string_view alt) {
    return fmt::format("{}\t{}\t{}\t{}\t", block.contig(record), block.position(record),
                       block.ref(record), alt);
  }

  /// The row's haplotypes that belong to the chosen samples.
  h1fmt::Row chosen(const h1fmt::Row& row, uint32_t ploidy) {
    return subset_ ? row & subset_->columns(ploidy) : row;
  }

  void add(std::string site, const h1fmt::Row& row, uint32_t ploidy) {
    // Short pieces are copied at a fixed size, which is several times as fast.
    constexpr size_t kPiece = 32;
    const size_t site_size = site.size(), longest_line = site_size + longest_name_ + 2 * kPiece;
    site.resize(site_size + kPiece);
    if (buffer_.size() < kFlushAt + longest_line) buffer_.resize(kFlushAt + longest_line);
    char* out = buffer_.data() + used_;
    const auto put = [&](const char* text, size_t size) {
      std::memcpy(out, text, kPiece);
      if (size > kPiece) std::memcpy(out, text, size);
      out += size;
    };
    Labels& labels = labels_[ploidy];
    labels.places.resize(row.width());
    const auto print = [&](uint32_t haplotype) {
      auto& [start, size] = labels.places[haplotype];
      if (size == 0) {
        const std::string label =
            fmt::format("{}\t{}\n", samples_[haplotype / ploidy], haplotype % ploidy + 1);
        start = labels.text.size() - kPiece;
        size = label.size();
        labels.text.insert(start, label);
      }
      put(site.data(), site_size);
      put(labels.text.data() + start, size);
      if (out < buffer_.data() + kFlushAt) return;
      output_.write({buffer_.data(), out});
      out = buffer_.data();
    };
    row.for_each(print);
    used_ = out - buffer_.data();
  }

  void finish() {
    output_.write({buffer_.data(), used_});
    output_.commit();
  }

 private:
  static constexpr size_t kFlushAt = size_t{128} << 10;
  /// The last two columns for each haplotype, made when it is first printed.
  struct Labels {
    std::string text = std::string(32, '\0');
    std::vector<std::pair<size_t, size_t>> places;
  };

  const std::vector<std::string>& samples_;
  std::optional<h1fmt::SampleGroup> subset_;
  io::TextFile output_;
  std::map<uint32_t, Labels> labels_;
  size_t longest_name_ = 0, used_ = 0;
  std::string buffer_;
};

class Carriers : public Command {
 public:
  Carriers() {
    name = "carriers";
    summary = "List the haplotypes that carry alleles";
    example =
        "h1 carriers cohort.h1m chr1:5:T:A\nh1 carriers cohort.h1m -r chr1:1-20 --max-af 0.2 "
        "--type snv";
    options = {required({"FILE", "", "An .h1m or .h2p file", &input_}),
               {"ALLELE", "", "An ID, or CHROM:POS:REF:ALT, also with - or _", &alleles_},
               {"-o,--output", "FILE", "Write here, not to standard output", &output_}};
    declare(options, regions_);
    declare(options, samples_);
    criteria_options_.declare(options);
    bubbles_.declare(options);
  }

  int run() override {
    io::refuse_same_file({input_}, output_);
    refuse_as_output(regions_, samples_, output_);
    criteria_ = criteria_options_.resolve();
    if (alleles_.empty() && !regions_.is_set() && !criteria_.type && !criteria_.min_af &&
        !criteria_.max_af) {
      h1fmt::misuse("name an allele, or choose some with -r, --type, --min-af or --max-af");
    }
    const h1fmt::MatrixReader reader =
        io::File(input_).matrix({bubbles_.resolve(), regions_, alleles_});
    const h1fmt::Selection selection = io::SelectionChoice{regions_, samples_}.resolve(reader);
    std::optional<h1fmt::SampleGroup> subset;
    if (selection.samples()) subset.emplace(*selection.samples(), reader.samples().size());
    doubts_ = h1fmt::PhaseDoubts(reader.samples().size());
    h1fmt::AlleleFinder finder(reader);
    const auto named = io::resolve_alleles(finder, alleles_);

    CarrierTable table(reader.samples(), std::move(subset), output_);
    if (named.empty()) {
      selection.for_each_record(
          reader, [&](h1fmt::Block& block, size_t record) { list_record(block, record, table); });
    } else {
      list_named(finder, named, selection.regions(), table);
    }
    table.finish();
    uncalled_.report(reader, "carriers");
    warn_of_phase(doubts_.doubtful(), reader.samples(), "HAPLOTYPE does not tell cis from trans");
    return 0;
  }

 private:
  /// A record without GT has no frequency to judge it by, so only its type can rule it out.
  void note_if_uncalled(h1fmt::Block& block, size_t record) {
    if (block.ploidy(record) > 0) return;
    bool is_wanted = !criteria_.type;
    for (uint32_t allele = 0; allele < block.alleles(record); ++allele) {
      is_wanted |= block.type(record, allele) == criteria_.type;
    }
    if (is_wanted) uncalled_.look_at(block, record);
  }

  /// Calls `take(allele, site, carriers, ploidy)` for those of a record's `alleles` that meet the
  /// criteria and have carriers.
  template <class Alleles, class Take>
  void read_record(h1fmt::Block& block, size_t record, const Alleles& alleles, CarrierTable& table,
                   Take take) {
    note_if_uncalled(block, record);
    std::optional<h1fmt::Genotypes> calls;
    std::vector<std::string_view> alts;
    h1fmt::Row all;
    for (const uint32_t allele : alleles) {
      if (block.carrier_count(record, allele) == 0 || !criteria_.accepts(block, record, allele))
        continue;
      if (!calls) {
        calls = block.genotypes(record);
        alts = h1fmt::alt_alleles(block.alt(record));
      }
      h1fmt::Row carriers = table.chosen(calls->alleles[allele], calls->ploidy);
      take(allele, CarrierTable::site(block, record, alts[allele]), carriers, calls->ploidy);
      all = all.empty() ? std::move(carriers) : all | carriers;
    }
    if (calls) doubts_.add_carriers(block, record, *calls, all);
  }

  void list_record(h1fmt::Block& block, size_t record, CarrierTable& table) {
    std::vector<uint32_t> alleles(block.alleles(record));
    std::iota(alleles.begin(), alleles.end(), 0);
    read_record(block, record, alleles, table,
                [&](uint32_t, std::string site, const h1fmt::Row& carriers, uint32_t ploidy) {
                  table.add(std::move(site), carriers, ploidy);
                });
  }

  /// Reads in file order, and lists in the order of the names. An allele is listed once, however
  /// often it is named and however many records hold it, with the carriers of them all.
  void list_named(h1fmt::AlleleFinder& finder, const NamedHits& named,
                  const h1fmt::RegionSet& regions, CarrierTable& table) {
    std::map<h1fmt::AlleleHit, size_t> first_names;
    for (size_t number = 0; number < named.size(); ++number) {
      for (const h1fmt::AlleleHit& hit : named[number]) first_names.emplace(hit, number);
    }
    std::vector<h1fmt::AlleleHit> hits;
    hits.reserve(first_names.size());
    for (const auto& [hit, number] : first_names) hits.push_back(hit);
    const std::vector<h1fmt::AlleleHit> firsts = finder.first_of_same(hits);

    // By name, then by the first hit.
    std::map<std::pair<size_t, h1fmt::AlleleHit>, std::pair<std::string, h1fmt::Carriers>> answers;
    for (size_t begin = 0, end = 0; begin < hits.size(); begin = end) {
      const size_t number = hits[begin].block, record = hits[begin].record;
      std::vector<uint32_t> alleles;
      for (; end < hits.size() && hits[end].block == number && hits[end].record == record; ++end) {
        alleles.push_back(hits[end].allele);
      }
      if (!regions.overlaps(finder.block(number), record)) continue;
      read_record(
          finder.block(number), record, alleles, table,
          [&](uint32_t allele, std::string site, const h1fmt::Row& carriers, uint32_t ploidy) {
            const auto& first =
                firsts[begin + (std::ranges::lower_bound(alleles, allele) - alleles.begin())];
            auto& [text, all] = answers[{first_names[first], first}];
            if (text.empty()) text = std::move(site);
            all.add({ploidy, carriers});
          });
    }
    for (const auto& [order, answer] : answers) {
      const auto& [site, carriers] = answer;
      table.add(site, carriers.haplotypes, carriers.ploidy);
    }
  }

  std::string input_, output_ = "-";
  std::vector<std::string> alleles_;
  io::RegionChoice regions_;
  io::SampleChoice samples_;
  CriteriaOptions criteria_options_;
  BubbleFlags bubbles_;
  h1fmt::AlleleCriteria criteria_;
  UncalledRecords uncalled_;
  h1fmt::PhaseDoubts doubts_{0};
};

const Registered<Carriers> carriers_command;

}  // namespace
}  // namespace h1
