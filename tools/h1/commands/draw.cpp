#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>
#include <random>

#include "h1/draw/draw.hpp"
#include "h1/options/bubbles.hpp"
#include "h1/options/graph.hpp"
#include "h1/options/selection.hpp"
#include "h1fmt/io/file.hpp"
#include "h1fmt/io/output.hpp"

namespace h1 {
namespace {

using namespace h1fmt;

bool is_small(const Cohort::Allele& allele) { return allele.type != AlleleType::kStructural; }

template <class Keeps>
void keep_alleles(Cohort& cohort, Keeps keeps) {
  std::vector<Cohort::Allele> alleles;
  StringList alts;
  for (uint32_t allele = 0; allele < cohort.alleles.size(); ++allele) {
    if (!keeps(allele)) continue;
    alleles.push_back(std::move(cohort.alleles[allele]));
    alts.add(cohort.alts[allele]);
  }
  cohort.alleles = std::move(alleles);
  cohort.alts = std::move(alts);
}

/// Keeps every SV and `wanted` small variants, or that share of them if it is below 1. Where there
/// are only SVs, they are sampled.
void sample_alleles(Cohort& cohort, double wanted, uint64_t seed) {
  const uint64_t small = std::ranges::count_if(cohort.alleles, is_small);
  uint64_t left = small > 0 ? small : cohort.alleles.size();
  const auto all = static_cast<double>(left);
  uint64_t to_keep = std::llround(wanted < 1 ? wanted * all : std::min(wanted, all));
  // The standard fixes this generator's output, but not that of its distributions.
  std::mt19937_64 random(seed);
  keep_alleles(cohort, [&](uint32_t allele) {
    if (small > 0 && !is_small(cohort.alleles[allele])) return true;
    const bool kept = random() % left-- < to_keep;
    to_keep -= kept;
    return kept;
  });
}

class Draw : public Command {
 public:
  Draw() {
    name = "draw";
    summary = "Draw the graph, or the matrix, as SVG, PNG or DOT";
    example =
        "h1 draw cohort.h1m -o backbone.svg --graph sv\n"
        "h1 draw cohort.h1m -o coarse.png --graph coarse --sample 100\n"
        "h1 draw cohort.h1m -o matrix.svg --matrix -r chr1:1-20";
    options = {required({"FILE", "", "An .h1m or .h2p file", &file_}),
               required({"-o,--output", "FILE", "The picture to write, or - for standard output",
                         &output_}),
               {"-O,--output-type", "TYPE", "Its format, where its name does not tell", &format_,
                kFormats},
               {"--matrix", "", "Draw alleles by haplotypes, not the graph", &as_matrix_}};
    flags_.declare_mode(options);
    declare(options, regions_);
    declare(options, samples_);
    criteria_.declare(options);
    options.insert(
        options.end(),
        {{"--sample", "N", "Keep N small variants at random, or that share if below 1", &sample_},
         {"--seed", "N", "The seed of --sample (default: 1)", &seed_},
         {"--limit", "N", "The most segments and alleles to draw (default: 2500)", &limit_},
         reference_option(flags_.reference)});
    bubbles_.declare(options);
  }

  int run() override {
    io::refuse_same_file({file_, flags_.reference}, output_);
    refuse_as_output(regions_, samples_, output_);
    settle_format();
    if (as_matrix_ && flags_.resolve().is_set())
      misuse("--matrix takes no --graph, --tile or --reference");
    if (sample_ != kUnsetNumber && !(sample_ >= 0))
      misuse("--sample takes a count, or a share between 0 and 1");
    const AlleleCriteria criteria = criteria_.resolve();
    const io::File input(file_);
    const MatrixReader matrix = input.matrix({bubbles_.resolve(), regions_});
    const auto regions = io::regions_of(regions_, matrix);
    std::vector<uint32_t> samples(matrix.samples().size());
    std::iota(samples.begin(), samples.end(), 0);
    samples = samples_.resolve(matrix.samples()).value_or(samples);
    std::vector<bool> is_chosen(matrix.samples().size());
    for (const uint32_t sample : samples) is_chosen[sample] = true;
    Cohort::Selection selection = io::selection_of(regions);
    selection.sample = [&](uint32_t sample) -> bool { return is_chosen[sample]; };

    Cohort cohort(matrix, selection);
    const size_t all = cohort.alleles.size();
    keep_alleles(cohort, [&](uint32_t number) {
      const Cohort::Allele& allele = cohort.alleles[number];
      return criteria.accepts(allele.type, allele.carriers.count(), cohort.site_of(number).called);
    });
    if (sample_ != kUnsetNumber) sample_alleles(cohort, sample_, seed_);
    title_ = fmt::format(
        "{}: {}{} alleles", std::filesystem::path(input.name()).filename().string(),
        cohort.alleles.size() < all ? grouped(cohort.alleles.size()) + " of " : "", grouped(all));
    if (as_matrix_)
      check_size(cohort.alleles.size(), "rows", "-r, --min-af, --max-af, --type or --sample");
    const Drawing drawing =
        as_matrix_ ? draw_matrix(cohort, samples, title_)
                   : graph_drawing(std::move(cohort),
                                   io::dual_options(matrix, flags_.resolve(), regions, true));
    io::Output output(output_);
    render(drawing, format_, output);
    output.commit();
    return 0;
  }

 private:
  inline static const std::vector<std::string> kFormats = {"svg", "png", "pdf", "dot"};

  void settle_format() {
    if (format_.empty()) {
      format_ = output_ == "-" ? "svg" : output_.substr(output_.rfind('.') + 1);
      std::ranges::transform(format_, format_.begin(),
                             [](unsigned char c) { return std::tolower(c); });
    }
    if (std::ranges::find(kFormats, format_) == kFormats.end()) {
      misuse("the name " + output_ +
             " does not tell the format: end it in .svg, .png, .pdf or .dot");
    }
    if (format_ == "png" || format_ == "pdf") io::refuse_binary_to_terminal(output_);
  }

  void check_size(uint64_t size, const char* unit, const char* remedies) const {
    if (size <= limit_) return;
    misuse(fmt::format("the drawing would have {} {}, over the --limit of {}; shrink it with {}",
                       grouped(size), unit, grouped(limit_), remedies));
  }

  Drawing graph_drawing(Cohort cohort, DualOptions shape) const {
    // Unless a mode is asked for, every allele gets its bubble only where that stays readable.
    constexpr size_t kFewAlleles = 100;
    if (flags_.mode.empty() && shape.mode == GraphMode::kExact &&
        cohort.alleles.size() > kFewAlleles) {
      shape.mode = GraphMode::kSv;
    }
    const DualGraph dual(std::move(cohort), shape);
    uint64_t size = 0;
    for (const Backbone& backbone : dual.map().backbones) size += backbone.segments.size();
    for (const Detour& detour : dual.map().detours)
      size += detour.move != Move::kNone && detour.move != Move::kNote;
    constexpr std::array kRemedies = {"-r, --graph sv, --max-af, --type or --sample",
                                      "-r, --min-af, or --type sv with --sample",
                                      "--sample, --max-af, --type, -r or a larger --tile"};
    check_size(size, "segments and alleles", kRemedies[static_cast<size_t>(shape.mode)]);
    return draw_graph(dual, fmt::format("{}, {} graph", title_, mode_name(shape.mode)));
  }

  std::string file_, output_, format_, title_;
  bool as_matrix_ = false;
  ShapeFlags flags_;
  BubbleFlags bubbles_;
  io::RegionChoice regions_;
  io::SampleChoice samples_;
  CriteriaOptions criteria_;
  double sample_ = kUnsetNumber;
  uint64_t seed_ = 1, limit_ = 2500;
};

const Registered<Draw> registered;

}  // namespace
}  // namespace h1
