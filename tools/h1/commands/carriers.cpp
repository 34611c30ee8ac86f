#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "h1/options/bubbles.hpp"
#include "h1/options/selection.hpp"
#include "h1/reports/uncalled.hpp"
#include "h1fmt/io/file.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

using NamedHits = std::vector<std::vector<h1fmt::AlleleHit>>;

/// Calls `visit(name, hit, is_new_record)` in file order.
template <class Visit>
void for_each_hit(const NamedHits& named, Visit visit) {
  std::vector<std::pair<h1fmt::AlleleHit, size_t>> hits;
  for (size_t name = 0; name < named.size(); ++name) {
    for (const h1fmt::AlleleHit& hit : named[name]) hits.emplace_back(hit, name);
  }
  std::ranges::sort(hits);
  const h1fmt::AlleleHit* last = nullptr;
  for (const auto& [hit, name] : hits) {
    visit(name, hit, !last || last->block != hit.block || last->record != hit.record);
    last = &hit;
  }
}

class CarrierTable {
 public:
  CarrierTable(const std::vector<std::string>& samples, std::optional<h1fmt::SampleGroup> subset,
               const std::string& path)
      : samples_(samples), subset_(std::move(subset)), output_(path) {
    for (const std::string& sample : samples)
      longest_name_ = std::max(longest_name_, sample.size());
    output_.write("#CHROM\tPOS\tREF\tALT\tSAMPLE\tHAPLOTYPE\n");
  }

  static std::string site(h1fmt::Block& block, size_t record, uint32_t allele) {
    return fmt::format("{}\t{}\t{}\t{}\t", block.contig(record), block.position(record),
                       block.ref(record), h1fmt::alt_alleles(block.alt(record))[allele]);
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
    subset_ ? (row & subset_->columns(ploidy)).for_each(print) : row.for_each(print);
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
  io::Output output_;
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
    const h1fmt::RegionSet regions = regions_.resolve(reader);
    std::optional<h1fmt::SampleGroup> subset;
    if (auto members = samples_.resolve(reader.samples())) {
      subset.emplace(std::move(*members), reader.samples().size());
    }
    h1fmt::AlleleFinder finder(reader);
    const auto named = io::resolve_alleles(finder, alleles_);

    CarrierTable table(reader.samples(), std::move(subset), output_);
    if (named.empty()) {
      h1fmt::for_each_record(reader, regions, [&](h1fmt::Block& block, size_t record) {
        list_record(block, record, table);
      });
    } else {
      list_named(finder, named, regions, table);
    }
    table.finish();
    uncalled_.report(reader, "carriers");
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

  void list_record(h1fmt::Block& block, size_t record, CarrierTable& table) {
    note_if_uncalled(block, record);
    std::optional<h1fmt::Genotypes> calls;
    for (uint32_t allele = 0; allele < block.alleles(record); ++allele) {
      if (block.carrier_count(record, allele) == 0 || !criteria_.accepts(block, record, allele))
        continue;
      if (!calls) calls = block.genotypes(record);
      table.add(CarrierTable::site(block, record, allele), calls->alleles[allele], calls->ploidy);
    }
  }

  /// Reads in file order, and lists in the order of the names. An allele that several records hold
  /// is listed once, with the carriers of them all.
  void list_named(h1fmt::AlleleFinder& finder, const NamedHits& named,
                  const h1fmt::RegionSet& regions, CarrierTable& table) {
    // By name, then by the first hit.
    std::map<std::pair<size_t, h1fmt::AlleleHit>, std::pair<std::string, h1fmt::Carriers>> answers;
    std::map<std::pair<size_t, std::string>, h1fmt::AlleleHit> first_hits;
    for_each_hit(named, [&](size_t number, const h1fmt::AlleleHit& hit, bool is_new_record) {
      h1fmt::Block& block = finder.block(hit.block);
      if (!regions.overlaps(block, hit.record)) return;
      if (is_new_record) note_if_uncalled(block, hit.record);
      if (!criteria_.accepts(block, hit.record, hit.allele)) return;
      std::string site = CarrierTable::site(block, hit.record, hit.allele);
      auto& [text, carriers] =
          answers[{number, first_hits.try_emplace({number, site}, hit).first->second}];
      text = std::move(site);
      if (block.carrier_count(hit.record, hit.allele) > 0) carriers.add(finder, hit);
    });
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
};

const Registered<Carriers> carriers_command;

}  // namespace
}  // namespace h1
