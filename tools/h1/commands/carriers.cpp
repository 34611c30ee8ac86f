#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <map>

#include "h1/options/bubbles.hpp"
#include "h1/options/selection.hpp"
#include "h1fmt/io/file.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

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
               {"ALLELE", "", "An ID, or CHROM:POS:REF:ALT", &alleles_},
               {"-o,--output", "FILE", "Write here, not to standard output", &output_}};
    declare(options, regions_);
    declare(options, samples_);
    criteria_.declare(options);
    bubbles_.declare(options);
  }

  int run() override {
    io::refuse_same_file({input_}, output_);
    refuse_as_output(regions_, samples_, output_);
    const h1fmt::AlleleCriteria criteria = criteria_.resolve();
    if (alleles_.empty() && !regions_.is_set() && !criteria.type && !criteria.min_af &&
        !criteria.max_af) {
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
    for (const auto& hits : named) list_named(finder, hits, regions, criteria, table);
    if (named.empty()) {
      h1fmt::for_each_record(reader, regions, [&](h1fmt::Block& block, size_t record) {
        std::optional<h1fmt::Genotypes> calls;
        for (uint32_t allele = 0; allele < block.alleles(record); ++allele) {
          if (block.carrier_count(record, allele) == 0 || !criteria.accepts(block, record, allele))
            continue;
          if (!calls) calls = block.genotypes(record);
          table.add(CarrierTable::site(block, record, allele), calls->alleles[allele],
                    calls->ploidy);
        }
      });
    }
    table.finish();
    return 0;
  }

 private:
  /// An allele that several records hold is listed once, with the carriers of them all.
  static void list_named(h1fmt::AlleleFinder& finder, const std::vector<h1fmt::AlleleHit>& hits,
                         const h1fmt::RegionSet& regions, const h1fmt::AlleleCriteria& criteria,
                         CarrierTable& table) {
    std::vector<std::string> sites;
    std::map<std::string, std::vector<h1fmt::AlleleHit>> rows;
    for (const h1fmt::AlleleHit& hit : hits) {
      h1fmt::Block& block = finder.block(hit.block);
      if (!regions.overlaps(block, hit.record) || !criteria.accepts(block, hit.record, hit.allele))
        continue;
      const std::string site = CarrierTable::site(block, hit.record, hit.allele);
      if (!rows.contains(site)) sites.push_back(site);
      rows[site].push_back(hit);
    }
    for (const std::string& site : sites) {
      const h1fmt::Carriers carriers = h1fmt::carriers_of(finder, rows[site]);
      table.add(site, carriers.haplotypes, carriers.ploidy);
    }
  }

  std::string input_, output_ = "-";
  std::vector<std::string> alleles_;
  io::RegionChoice regions_;
  io::SampleChoice samples_;
  CriteriaOptions criteria_;
  BubbleFlags bubbles_;
};

const Registered<Carriers> registered;

}  // namespace
}  // namespace h1
